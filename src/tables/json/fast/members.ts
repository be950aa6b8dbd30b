// Tells the kernel which values of a record are plain, and which of them it is to find.
import type { Limits } from '../../../core/limits.js';
import type { FieldPlan, Plan, TextKernel } from '../../kernel/run.js';
import type { Shape } from '../infer/shape.js';
import { ANY, NULL } from '../kinds.js';
import type { Gap } from '../stream.js';

// Flags beside the kinds, and the codes of the sequences, as kernel/json has them.
const CLOSED = 512;
const AS_JSON = 1024;
const SEQUENCES = { values: 0, lines: 1, items: 2 } as const;
const ITEMS_NAME = Buffer.of(0xff);
const MEMBER_BYTES = 64;
const BUCKETS_BYTES = 16 * 1024;
/** The members that a run may meet besides the known ones. */
const SPARE_MEMBERS = 32_768;
/** The kernel goes down by recursion. */
const DEEPEST = 100;

/** A value that the kernel is to find in each record. */
export interface Field {
  /** The members that lead to it. */
  readonly names: readonly string[];
  /** The kinds of value that are plain, besides null. */
  readonly kinds: number;
  /** A string keeps its quotes. */
  readonly asJson: boolean;
}

interface Member {
  takes: number;
  field?: number;
  readonly members: Map<string, Member>;
  readonly items?: Member;
}

/** With a shape, only what it has is plain: the general reader has to learn anything else. */
function memberOf(shape: Shape | undefined): Member {
  if (!shape) return { takes: ANY, members: new Map() };
  const named = [...(shape.parts ?? [])].filter((entry): entry is [string, Shape] => typeof entry[0] === 'string');
  return {
    takes: shape.kinds | NULL | (shape.parts ? CLOSED : 0),
    members: new Map(named.map(([name, inner]) => [name, memberOf(inner)])),
    items: shape.items && memberOf(shape.items),
  };
}

function addField(record: Member, { names, kinds, asJson }: Field, index: number): void {
  let member = record;
  for (const name of names) {
    const next = member.members.get(name) ?? { takes: member.takes & CLOSED ? 0 : ANY, members: new Map() };
    member.members.set(name, next);
    member = next;
  }
  member.takes = (member.takes & (kinds | NULL | CLOSED)) | (asJson ? AS_JSON : 0);
  member.field = index;
}

const sizeOf = ({ members, items }: Member): number =>
  [...members.values()].reduce((sum, member) => sum + sizeOf(member), 1 + (items ? sizeOf(items) : 0));

/** Builds the kernel's tree, and returns the address of its root. */
function placeMembers({ wasm, memory }: TextKernel, record: Member, cells: readonly number[]): number {
  function place(member: Member, parent: number, name: Buffer): number {
    const { takes, field, members, items } = member;
    const address = wasm.addMember(parent, memory.place([name]), name.length, takes, cells[field ?? -1] ?? 0);
    for (const [innerName, inner] of members) place(inner, address, Buffer.from(innerName));
    if (items) place(items, address, ITEMS_NAME);
    return address;
  }
  const bytes = BUCKETS_BYTES + (sizeOf(record) + SPARE_MEMBERS) * MEMBER_BYTES;
  wasm.startMembers(memory.allot(bytes), bytes);
  return place(record, 0, ITEMS_NAME);
}

export interface RecordPlan {
  readonly gap: Gap;
  readonly shape?: Shape;
  /** No two have the same names. */
  readonly fields: readonly Field[];
  /** A record that lacks one of the fields is not plain. */
  readonly isStrict?: boolean;
  readonly columns: readonly FieldPlan[];
}

export function recordPlan({ gap, shape, fields, isStrict, columns }: RecordPlan, limits: Limits): Plan {
  const record = memberOf(shape);
  fields.forEach((field, index) => addField(record, field, index));
  const depthLeft = Math.min(DEEPEST, limits.xmlDepth - gap.depth - 1);
  // A value is copied once for each field that it lies in, and a name with escapes once more.
  const copies = fields.reduce((most, { names }) => Math.max(most, names.length), 0) + 1;
  return {
    fieldCount: fields.length,
    columns,
    longestRow: Math.min(limits.fieldLength, limits.documentBytes),
    split: (kernel, cells, inputBytes) =>
      kernel.wasm.splitJson(
        placeMembers(kernel, record, cells),
        SEQUENCES[gap.sequence],
        kernel.memory.placeNumbers(cells),
        cells.length,
        isStrict ? cells.length : 0,
        depthLeft,
        kernel.memory.allot(inputBytes * copies),
      ),
  };
}
