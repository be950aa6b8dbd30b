import { expect, test } from 'vitest';
import { textTable } from '../../../src/index.js';

test('dates with dots that no value decides ask for FORMAT, as those with slashes do', async () => {
  const rows = textTable('05.01.2024\n06.02.2024', { columns: { day: 'date' } }).toArray();
  await expect(rows).rejects.toMatchObject({ code: 'ambiguous_value', message: expect.stringContaining('dd.MM.yyyy') });
});
