"""Python's drivers against the service that libpq's variables name. Run by python.test.js, a class at a time."""
import datetime as dt
import os
import threading
import unittest
from decimal import Decimal

EVERY_TYPE = {
    'a_string': 'it\'s, "é"',
    'a_char': 'x',
    'a_boolean': True,
    'a_byte': -128,
    'a_short': 32767,
    'an_integer': -2147483648,
    'a_long': 9223372036854775807,
    'a_biginteger': Decimal('123456789012345678901234567890'),
    'a_float': 0.1,
    'a_double': 1.5e-7,
    'a_decimal': Decimal('-12345678901234567890.0012300'),
    'a_date': dt.date(1999, 12, 31),
    'a_time': dt.time(23, 59, 58),
    'a_timestamp': dt.datetime(2024, 2, 29, 10, 30, 0, 250000),
    'a_clob': 'long',
    'an_xml': '<a>1</a>',
    'a_json': {'a': [1, None]},
    'a_blob': b'\x00\xff',
    'a_varbinary': b"\\'",
    'integers': [1, None, 3],
    'strings': ['a b', '', 'NULL', 'q"'],
    'nothing': None,
}
# In the binary format a real keeps all its 32 bits.
BINARY = {**EVERY_TYPE, 'a_float': 0.10000000149011612}
SENT = [
    "it's \\u0041", True, 7, 2**40, 10**25, 1.5, Decimal('-0.00012300'), b'\x00\\\xff', [1, None],
    dt.date(1985, 12, 31), dt.time(1, 2, 3), dt.datetime(1969, 1, 2, 3, 4, 5, 6), None,
]
VIEWS = ['People', 'every_type', 'inferred']
LIST_VIEWS = 'SELECT table_name FROM information_schema.views ORDER BY 1'
ENDLESS = 'WITH t (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM t WHERE n < 400000) SELECT COUNT(*) FROM t a, t b WHERE a.n + b.n = 0'


def plain(values):
    return repr([bytes(value) if isinstance(value, memoryview) else value for value in values])


class Psycopg(unittest.TestCase):
    def setUp(self):
        import psycopg
        self.errors = psycopg.errors
        self.db = psycopg.connect()
        self.addCleanup(self.db.close)

    def test_views(self):
        self.assertEqual([name for name, in self.db.execute(LIST_VIEWS)], VIEWS)

    def test_types(self):
        self.assertEqual(plain(self.db.execute('SELECT * FROM every_type').fetchone()), plain(EVERY_TYPE.values()))
        row = self.db.execute('SELECT * FROM every_type', binary=True).fetchone()
        self.assertEqual(plain(row), plain({**BINARY, 'an_xml': b'<a>1</a>'}.values()))

    def test_parameters(self):
        for mark in ['%s', '%t', '%b']:
            row = self.db.execute('SELECT ' + ', '.join([mark] * len(SENT)), SENT).fetchone()
            self.assertEqual(list(row), SENT)
        zoned = dt.datetime(2024, 1, 1, 1, tzinfo=dt.timezone(dt.timedelta(hours=2)))
        self.assertEqual(self.db.execute('SELECT %s', [zoned]).fetchone(), (dt.datetime(2023, 12, 31, 23),))

    def test_prepared(self):
        sql = 'SELECT name FROM People WHERE id = ANY(%s) AND name <> %s ORDER BY id LIMIT %s'
        for _ in range(8):
            self.assertEqual(self.db.execute(sql, [[2, 3], 'Ash', 1]).fetchall(), [('Elm',)])

    def test_error(self):
        with self.assertRaises(self.errors.UndefinedColumn) as caught:
            self.db.execute('SELECT nmae FROM People')
        self.assertEqual(caught.exception.diag.statement_position, '8')
        self.db.rollback()
        self.assertRaises(self.errors.UndefinedTable, self.db.execute, 'SELECT * FROM nobody')
        self.assertRaises(self.errors.DivisionByZero, self.db.execute, 'SELECT id / 0 FROM People')
        self.assertEqual(self.db.execute('SELECT 1').fetchone(), (1,))

    def test_named_cursor(self):
        for binary in [False, True]:
            with self.db.cursor('people', binary=binary) as cursor:
                cursor.execute('SELECT id, pay FROM People WHERE id > %s', [0])
                self.assertEqual(cursor.fetchmany(2), [(1, Decimal('10.50')), (2, Decimal('20.25'))])
                self.assertEqual(cursor.fetchall(), [(3, Decimal('30.00'))])

    def test_copy(self):
        for options in ['', '(FORMAT binary)']:
            with self.db.cursor().copy(f'COPY People (id, born) TO STDOUT {options}') as copy:
                copy.set_types(['int4', 'date'])
                self.assertEqual(list(copy.rows())[1:], [(2, dt.date(1985, 12, 31)), (3, None)])

    def test_pipeline(self):
        with self.db.pipeline():
            cursors = [self.db.execute('SELECT %s + 1', [n]) for n in range(20)]
        self.assertEqual([cursor.fetchone()[0] for cursor in cursors], list(range(1, 21)))

    def test_cancel(self):
        threading.Timer(0.5, self.db.cancel_safe).start()
        self.assertRaises(self.errors.QueryCanceled, self.db.execute, ENDLESS)
        self.db.rollback()
        self.assertEqual(self.db.execute('SELECT 1').fetchone(), (1,))


class Psycopg2(unittest.TestCase):
    def test_types_and_parameters(self):
        import psycopg2
        db = psycopg2.connect('')
        self.addCleanup(db.close)
        cursor = db.cursor()
        cursor.execute('SELECT * FROM every_type')
        self.assertEqual(plain(cursor.fetchone()), plain(EVERY_TYPE.values()))
        self.assertRaises(psycopg2.errors.SyntaxError, cursor.execute, 'SELEC 1')
        db.rollback()
        cursor.execute('SELECT ' + ', '.join(['%s'] * len(SENT)), SENT)
        self.assertEqual([bytes(each) if isinstance(each, memoryview) else each for each in cursor.fetchone()], SENT)


class Asyncpg(unittest.IsolatedAsyncioTestCase):
    async def test_types_and_parameters(self):
        import asyncpg
        db = await asyncpg.connect(host=os.environ['PGHOST'])
        self.addAsyncCleanup(db.close)
        self.assertEqual([name for name, in await db.fetch(LIST_VIEWS)], VIEWS)
        row = await db.fetchrow('SELECT * FROM every_type')
        self.assertEqual(dict(row), {**BINARY, 'a_json': '{"a":[1,null]}'})
        with self.assertRaises(asyncpg.UndefinedColumnError):
            await db.fetch('SELECT nmae FROM People')
        sql = 'SELECT name FROM People WHERE id > $1 AND born < $2 AND pay > $3 LIMIT $4'
        self.assertEqual(await db.fetchval(sql, 1, dt.date(1990, 1, 1), Decimal('1.5'), 1), 'Elm')
        async with db.transaction():
            self.assertEqual([id async for id, in db.cursor('SELECT id FROM People', prefetch=2)], [1, 2, 3])


class SqlAlchemy(unittest.TestCase):
    driver = 'psycopg'

    def setUp(self):
        import sqlalchemy
        self.sa = sqlalchemy
        self.engine = sqlalchemy.create_engine(f'postgresql+{self.driver}://', pool_pre_ping=True)
        self.addCleanup(self.engine.dispose)

    def test_inspector(self):
        inspector = self.sa.inspect(self.engine)
        self.assertEqual(inspector.default_schema_name, 'sales')
        self.assertEqual(sorted(inspector.get_schema_names()), ['SYS', 'information_schema', 's3', 'sales'])
        self.assertEqual(sorted(inspector.get_view_names()), VIEWS)
        self.assertEqual(inspector.get_table_names('s3'), ['Bucket'])
        self.assertEqual([inspector.has_table(name) for name in ['People', 'nobody']], [True, False])
        self.assertEqual(
            [(each['name'], str(each['type']), each['nullable'], each['comment']) for each in inspector.get_columns('People')],
            [('id', 'INTEGER', False, None), ('name', 'VARCHAR', True, 'As they sign'),
             ('born', 'DATE', True, None), ('pay', 'NUMERIC', True, None)])
        self.assertEqual(inspector.get_table_comment('People'), {'text': 'The staff'})
        self.assertEqual(inspector.get_pk_constraint('People')['constrained_columns'], [])
        for nothing in [inspector.get_foreign_keys, inspector.get_indexes, inspector.get_unique_constraints,
                        inspector.get_check_constraints]:
            self.assertEqual(nothing('People'), [])

    def test_reflected_query(self):
        people = self.sa.Table('People', self.sa.MetaData(), schema='sales', autoload_with=self.engine)
        wanted = (people.c.born < dt.date(2000, 1, 1)) & people.c.name.in_(['Elm', 'Ash']) & (people.c.pay > 1.5)
        with self.engine.connect() as db:
            self.assertRaises(self.sa.exc.ProgrammingError, db.execute, self.sa.text('SELECT nmae FROM People'))
            db.rollback()
            query = self.sa.select(people.c.name).where(wanted).order_by(people.c.id).limit(1).offset(1)
            self.assertEqual(db.execute(query).all(), [('Elm',)])

    def test_pandas(self):
        import pandas
        sql = self.sa.text('SELECT id, name, pay FROM People WHERE id > :least')
        frame = pandas.read_sql(sql, self.engine, params={'least': 1})
        self.assertEqual(frame.to_dict('list'), {'id': [2, 3], 'name': ['Elm', 'Öak'], 'pay': [20.25, 30.0]})
        self.assertEqual(len(pandas.read_sql("SELECT * FROM 'people.csv'", self.engine)), 3)
        self.assertEqual(list(pandas.read_sql('inferred', self.engine)), ['id', 'name', 'born', 'pay'])


class SqlAlchemyOnPsycopg2(SqlAlchemy):
    driver = 'psycopg2'


if __name__ == '__main__':
    unittest.main()
