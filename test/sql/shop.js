// A shop's files, small enough to work out an answer by hand.
const LINES = {
  'orders.csv': [
    'id,customer,region,product,qty,price,placed,shipped,paid,note',
    '1,10,north,bolt,5,1.50,2024-01-05,2024-01-06 10:30:00,true,rush order',
    '2,11,south,nut,0,0.25,2024-01-17,2024-01-20 08:00:00,false,',
    '3,10,north,nut,12,0.25,2024-02-01,,true,"a,b,c"',
    '4,12,east,gear,2,19.99,2024-02-29,2024-03-02 23:59:59,true,Gift',
    '5,13,,bolt,,1.55,2024-03-10,2024-03-11 00:00:00,,x-1',
    '6,11,south,gear,7,18.00,2024-03-31,2024-04-01 12:00:00,false,rush',
    '7,10,north,gear,1,21.10,2023-12-31,2024-01-02 09:15:00,true,',
    '8,99,east,bolt,5,1.50,2024-03-10,2024-03-15 17:45:00,true,ok',
  ],
  'customers.csv': [
    'customer,name,city,joined,email',
    '10,Ann Lee,Oslo,2020-05-01,ann@example.com',
    '11,Bob,Rome,2021-11-15,bob@example.org',
    '12,Cy Young,Oslo,2023-01-31,',
    '13,Di,Lima,2019-07-04,di@example.com',
    '14,Ed,,2024-01-01,ed@example.net',
  ],
  'wide.csv': ['shop,jan,feb,mar', 'a,1,2,3', 'b,4,,6'],
  'events.jsonl': [
    '{"id":1,"who":{"name":"ann","age":30},"tags":["a","b"],"items":[{"sku":"x","n":2},{"sku":"y","n":1}],"nums":[1,2,3]}',
    '{"id":2,"who":{"name":"bob","age":41},"tags":[],"items":[{"sku":"x","n":5}],"nums":[4]}',
    '{"id":3,"who":{"name":"cy"},"tags":["b","c","d"],"items":null,"nums":null}',
  ],
};

export const SHOP = Object.fromEntries(Object.entries(LINES).map(([key, lines]) => [key, `${lines.join('\n')}\n`]));
