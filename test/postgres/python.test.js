import { expect, test } from 'vitest';
import { installPython, pathOf } from './install.js';
import { useService } from './rig.js';

const python = installPython();
const service = useService();

test.each(['Psycopg', 'Psycopg2', 'Asyncpg', 'SqlAlchemy', 'SqlAlchemyOnPsycopg2'])(
  '%s passes its checks',
  async (name) => {
    const { code, stderr } = await service.run(python, ['-B', pathOf('clients.py'), name]);
    expect(stderr).toMatch(/^Ran [1-9]\d* tests? in .*\n\nOK$/m);
    expect(code).toBe(0);
  },
);
