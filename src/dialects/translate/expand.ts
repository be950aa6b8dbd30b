import { S3RowsError } from '../../core/errors.js';
import { joined, plain, type Fragment } from './fragment.js';
import type { Target } from './target.js';
import { fill, parseTemplate } from './template.js';

/** A template filled with arguments, for the function `name`. */
export function expandText(target: Target, name: string, text: string, args: readonly Fragment[]): Fragment {
  if (text.toUpperCase() === 'N/A')
    throw new S3RowsError('unsupported', `${target.dialect} has no SQL for this form of ${name}.`);
  const template = parseTemplate(text);
  args.forEach((argument, index) => {
    if (argument.volatile && template.slots.indexOf(index) !== template.slots.lastIndexOf(index)) {
      const fault = `${name} for ${target.dialect} repeats argument ${index + 1}, which may give a new value each time.`;
      throw new S3RowsError('unsupported', `${fault} Compute it in a subquery first.`);
    }
    if (!template.slots.includes(index) && !/^null$/i.test(argument.text)) {
      target.warn('argument_dropped', `${name} for ${target.dialect} leaves out argument ${index + 1}.`);
    }
  });
  return fill(template, args);
}

/** The target's SQL for a call of a standard function. */
export function expand(target: Target, name: string, args: readonly Fragment[]): Fragment {
  const text = target.textFor(name, args.length);
  if (text) return expandText(target, name, text, args);
  const list = args.flatMap((argument, index) => (index > 0 ? [plain(', '), argument] : [argument]));
  return joined([plain(`${name}(`), ...list, plain(')')], true);
}
