select * from 'orders.csv' limit 3
from 'orders.csv'
from 'orders.csv' select id, qty where qty > 2
select id, qty, from 'orders.csv'
select region, count(*) from 'orders.csv' group by all
select region, product, sum(qty) s from 'orders.csv' group by all order by all
select region, sum(qty*price) total from 'orders.csv' group by 1 having total > 10 order by 2 desc
select region, sum(qty) qty from 'orders.csv' group by region having qty > 6
select qty*price as amount from 'orders.csv' where amount > 5
select qty*2 a, a+1 b, b*b c from 'orders.csv'
select * exclude (note, shipped) from 'orders.csv'
select * exclude note from 'orders.csv'
select o.* exclude (note), c.name from 'orders.csv' o join 'customers.csv' c using (customer)
select * replace (qty*2 as qty) from 'orders.csv'
select * rename (qty as n) from 'orders.csv'
select * from 'orders.csv' join 'customers.csv' using (customer)
select * from 'orders.csv' left join 'customers.csv' using (customer)
select * from 'orders.csv' right join 'customers.csv' using (customer)
select * from 'orders.csv' full join 'customers.csv' using (customer)
select customer, count(id) from 'orders.csv' full outer join 'customers.csv' using (customer) group by customer
select * from 'orders.csv' natural join 'customers.csv'
select distinct on (region) region, id from 'orders.csv' order by region, price desc
select distinct on (customer) * from 'orders.csv' order by customer, placed desc
select distinct on (1) region, qty from 'orders.csv' order by 1, 2
select * from 'orders.csv' qualify row_number() over (partition by region order by price desc, id) = 1
select id, rank() over (order by qty desc) r from 'orders.csv' qualify r <= 2
select region, sum(qty) s from 'orders.csv' group by region qualify rank() over (order by sum(qty) desc) = 1
select id, sum(qty) over w, avg(qty) over w from 'orders.csv' window w as (partition by region order by id)
select id, sum(qty) over (w order by id) from 'orders.csv' window w as (partition by region)
select id, sum(qty) over (order by id rows between 1 preceding and 1 following) from 'orders.csv'
select id, sum(qty) over (order by placed range between interval 30 days preceding and current row) from 'orders.csv'
select id, sum(qty) over (order by placed range between interval '1 month' preceding and current row) from 'orders.csv'
select id, sum(qty) over (order by price range between 0.5 preceding and 0.5 following) from 'orders.csv'
select id, sum(qty) over (order by id rows between 2 preceding and 2 following exclude current row) from 'orders.csv'
select id, sum(qty) over (order by qty groups between 1 preceding and current row) from 'orders.csv'
select id, lag(qty) over (order by id), lead(qty, 2, 0) over (order by id) from 'orders.csv'
select id, last_value(qty ignore nulls) over (order by id) from 'orders.csv'
select id, first_value(price) over (partition by product order by placed), nth_value(id, 2) over (order by id) from 'orders.csv'
select id, ntile(3) over (order by id), percent_rank() over (order by price), cume_dist() over (order by price) from 'orders.csv'
select id, 100.0 * qty / sum(qty) over () from 'orders.csv'
select id, count(distinct product) over (partition by region) from 'orders.csv'
select id, string_agg(product, ',') over (order by id desc) from 'orders.csv'
select id, array_agg(id) over (order by placed, id rows 2 preceding) from 'orders.csv'
select id, median(qty) over (order by id rows 2 preceding) from 'orders.csv'
select region, sum(sum(qty)) over (order by region) from 'orders.csv' group by region
select region, product, sum(qty) from 'orders.csv' group by rollup (region, product)
select region, product, sum(qty), grouping(region), grouping(region, product) from 'orders.csv' group by cube (region, product)
select region, product, count(*) from 'orders.csv' group by grouping sets ((region), (product), ())
select region, product, count(*) from 'orders.csv' group by region, rollup(product)
select coalesce(region,'all'), sum(qty) from 'orders.csv' group by rollup(region) having grouping(region) = 1
select case when grouping(region)=1 then 'total' else region end r, sum(qty) from 'orders.csv' group by rollup(region) order by grouping(region), r
select year(placed) y, sum(qty) from 'orders.csv' group by rollup(y)
select count(*) from 'orders.csv' group by ()
select region, count(*) from 'orders.csv' group by (region)
select region, product, count(*) from 'orders.csv' group by (region, product)
select median(qty), median(price), median(placed), median(product) from 'orders.csv'
select quantile_cont(qty, 0.9), quantile_disc(qty, 0.9), quantile_cont(price, 0.25) from 'orders.csv'
select percentile_cont(0.5) within group (order by qty), percentile_disc(0.5) within group (order by price desc) from 'orders.csv'
select quantile_cont(qty, [0.25, 0.5, 0.75]) from 'orders.csv'
select stddev(qty), variance(qty), stddev_pop(price), var_samp(price) from 'orders.csv'
select count_if(paid), count_if(qty > 3), countif(qty is null) from 'orders.csv'
select max_by(id, price), min_by(product, placed), arg_max(id, qty), argmax(id, price), argmin(id, placed) from 'orders.csv'
select region, any_value(region), first(id), last(id) from 'orders.csv' group by region
select first(id order by price desc), last(product order by placed) from 'orders.csv'
select mode(product), mode() within group (order by customer) from 'orders.csv'
select bool_and(paid), bool_or(paid) from 'orders.csv'
select bit_and(id), bit_or(id), bit_xor(id) from 'orders.csv'
select list(id order by id desc), array_agg(distinct product order by product) from 'orders.csv'
select string_agg(distinct product, ', ' order by product), group_concat(id) from 'orders.csv'
select count(distinct (region, product)), approx_count_distinct(product) from 'orders.csv'
select count(), count(1), count(*) filter (where paid), sum(qty) filter (qty > 2) from 'orders.csv'
select sum(paid::int), avg(paid::int), sum(case when paid then 1 else 0 end) from 'orders.csv'
select sum(paid) from 'orders.csv'
select sum(price/qty) filter (where qty <> 0) from 'orders.csv'
select round(avg(price), 2), round(sum(price*qty)/sum(qty), 3), round(stddev(price), 2) from 'orders.csv'
select min(placed), max(shipped), max(placed) - min(placed) from 'orders.csv'
select id from 'orders.csv' where paid
select id from 'orders.csv' where not paid
select id from 'orders.csv' where paid is not true
select id from 'orders.csv' where paid is false or paid is unknown
select id from 'orders.csv' where (qty > 2) is true
select id from 'orders.csv' where qty is distinct from 5 and region is not distinct from 'north'
select id from 'orders.csv' where qty != 5 and id == 2
select id from 'orders.csv' where note ilike '%RUSH%' and note not ilike 'g%'
select id from 'orders.csv' where note ~ 'rush.*'
select id from 'orders.csv' where note similar to 'rush'
select id from 'orders.csv' where product in ('bolt', 'nut',)
select id from 'orders.csv' where product = any(['bolt','nut'])
select id from 'orders.csv' where (region, product) in (('north','bolt'), ('east','gear'))
select id from 'orders.csv' where (region, price) in (select region, max(price) from 'orders.csv' group by 1)
select id from 'orders.csv' where (qty, id) > (5, 1)
select id from 'orders.csv' where placed between '2024-01-01' and '2024-02-29'
select id from 'orders.csv' where placed >= date '2024-03-01' - interval 1 month
select id from 'orders.csv' where shipped > '2024-03-01'
select id from 'orders.csv' where shipped::date = '2024-01-06'
select id from 'orders.csv' where paid = 1
select id from 'orders.csv' where paid = 'true'
select id from 'orders.csv' where id = '3'
select id from 'orders.csv' where id in ('3', '4')
select id from 'orders.csv' where qty <> 0 and price / qty > 1
select id::text, price::double, qty::bigint, placed::timestamp, '12'::int + 1 from 'orders.csv'
select price::numeric(10,1) from 'orders.csv'
select 1_000_000
select try_cast(note as int), try_cast('2024-13-01' as date) from 'orders.csv'
select '2024-01-05'::date + 1, '2024-01-05'::timestamp + interval '2 hours'
select '1 day'::interval + date '2024-01-01'
select [1, 2.5]
select id as "Order Id", qty "n", price p from 'orders.csv' order by "Order Id" desc
select id, qty as order from 'orders.csv'
select id, qty from 'orders.csv' order by qty desc nulls first, id limit 3 offset 1
select id from 'orders.csv' order by id offset 2 rows fetch next 2 rows only
select id from 'orders.csv' order by id limit all
select id from 'orders.csv' order by id limit null
select id from 'orders.csv' order by qty * price desc, id
select qty*2 d from 'orders.csv' order by -d, id
select region from 'orders.csv' group by region order by count(*) desc, region
select distinct region from 'orders.csv' order by region
select count(*) from (select distinct region, product from 'orders.csv')
select * from (values (1,'a'),(2,'b')) t(n, s)
select * from (values (1,'a'),(2,'b'))
values (1,2),(3,4)
select 1 a, 2 b union all by name select 3 b, 4 c
select id, qty from 'orders.csv' union by name select customer from 'customers.csv'
select customer from 'orders.csv' except select customer from 'customers.csv'
select customer from 'orders.csv' intersect all select customer from 'customers.csv'
(select id from 'orders.csv' order by id limit 2) union all (select id from 'orders.csv' order by id desc limit 2)
select id from 'orders.csv' union select customer from 'customers.csv' order by 1 desc limit 3
select id n from 'orders.csv' union select customer from 'customers.csv' order by n
select null union all select 1
select placed from 'orders.csv' union all select '2020-01-01'
select coalesce(qty, 0), ifnull(region, '?'), nullif(qty, 0), if(paid, 'y', 'n') from 'orders.csv'
with a as (select * from 'orders.csv'), b as materialized (select region, sum(qty) s from a group by 1) select * from b
with recursive r(n) as (select 1 union all select n+1 from r where n < 5) select * from r
with recursive r as (select 1 n, 'a' p union all select n+1, p || 'b' from r where n < 3) select * from r
with recursive d as (select date '2024-01-01' x union all select x + 1 from d where x < '2024-01-04') select * from d
with recursive r(n, f) as (select 1, 1::bigint union all select n+1, f*(n+1) from r where n < 10) select max(f) from r
with t(a,b) as (values (1,2)) from t
select (with x as (select 1 a) select a from x)
select name, (select count(*) from 'orders.csv' o where o.customer = c.customer) from 'customers.csv' c
select name, (select product from 'orders.csv' o where o.customer = c.customer order by placed desc limit 1) from 'customers.csv' c
select name from 'customers.csv' c where exists (select 1 from 'orders.csv' o where o.customer = c.customer and qty > 5)
select name from 'customers.csv' where customer not in (select customer from 'orders.csv')
select id from 'orders.csv' o where price > (select avg(price) from 'orders.csv' p where p.product = o.product)
select id from 'orders.csv' where price >= all (select price from 'orders.csv')
select name, l.* from 'customers.csv' c, lateral (select id from 'orders.csv' o where o.customer = c.customer order by price desc limit 2) l
select name, l.id from 'customers.csv' c left join lateral (select id from 'orders.csv' o where o.customer = c.customer order by price desc limit 1) l on true
select name, id from 'customers.csv' c left join 'orders.csv' o on o.customer = c.customer and o.price = (select max(price) from 'orders.csv' p where p.customer = c.customer)
select a.id, b.id from 'orders.csv' a join 'orders.csv' b on a.placed between b.placed and b.placed + 5 and a.id <> b.id
select array(select id from 'orders.csv' order by id desc)
select exists(select 1 from 'orders.csv' where qty > 100)
select * from generate_series(1, 5)
select * from generate_series(10, 1, -3) t(n)
select i from range(3) t(i)
select range from range(2, 8, 2)
select generate_series from generate_series(1,3)
select * from generate_series(timestamp '2024-01-01', timestamp '2024-01-01 03:00:00', interval '1 hour')
select d::date, count(id) from generate_series(date '2024-03-09', date '2024-03-11', interval 1 day) t(d) left join 'orders.csv' on placed = d group by 1
select id, n from 'orders.csv', generate_series(1, qty) t(n) where id < 5
select * from generate_series((select min(id) from 'orders.csv'), (select max(id) from 'orders.csv'))
select unnest(generate_series(1, 3))
select unnest(range(3))
select unnest([1,2,3])
select unnest([1,2,3]) a, unnest(['x','y']) b
select * from unnest([1,2,3])
select * from unnest(['a','b']) with ordinality t(v, i)
select id, unnest(string_split(note, ',')) from 'orders.csv'
select id, t from 'orders.csv' cross join unnest(string_split(note, ' ')) u(t)
select id, unnest(tags) from 'events.jsonl'
select id, unnest(tags) tag from 'events.parquet'
select tag, count(*) from 'events.jsonl', unnest(tags) t(tag) group by 1
select tag, count(*) from (select unnest(tags) tag from 'events.parquet') group by 1
select id, t.tag from 'events.jsonl' left join unnest(tags) t(tag) on true
select id, i.sku, i.n from 'events.jsonl', unnest(items) t(i)
select id, i.sku, i.n * 2 from 'events.parquet', unnest(items) t(i)
select id, unnest(items).sku from 'events.parquet'
select sum(n) from 'events.jsonl', unnest(nums) t(n)
select who.name, who.age + 1, tags[1], items[1].sku from 'events.jsonl'
select who.name, who.age + 1, tags[1], items[1].sku from 'events.parquet'
select e.who.name from 'events.jsonl' e where e.who.age > 35
select who['name'], (who).age from 'events.parquet'
select who->>'name' from 'events.jsonl'
select who->>'name' from 'events.parquet' where (who->>'age')::int > 35
select who.name, count(*) from 'events.jsonl' group by who.name order by who.name
select id from 'events.jsonl' where 'b' in tags
select id from 'events.jsonl' where 'b' = any(tags)
select '{"a":{"b":[1,2]}}'::json->'a'->'b'->>0
select '{"a":1}'->>'a'
pivot 'orders.csv' on product in ('bolt','nut') using sum(qty) group by region
select * from (select region, product, qty from 'orders.csv') pivot (sum(qty) for product in ('bolt', 'nut', 'gear'))
select * from (select region, product, qty from 'orders.csv') pivot (sum(qty) as s, count(*) as c for product in ('bolt' as b, 'nut'))
select * from 'orders.csv' pivot (sum(qty) for year(placed) in (2023, 2024) group by region)
unpivot 'wide.csv' on jan, feb, mar into name month value n
select * from 'wide.csv' unpivot (n for month in (jan, feb, mar))
select * from 'wide.csv' unpivot include nulls (n for month in (jan as 'J', feb))
select count(*) from read_csv('orders.csv', header = true)
select count(*) from read_csv_auto('orders.csv', delim = ',')
select count(*) from read_parquet('events.parquet')
select column_name from (describe select id, qty from 'orders.csv')
select date_trunc('month', placed) m, sum(qty) from 'orders.csv' group by m order by m
select date_trunc('month', placed), sum(qty) from 'orders.csv' group by date_trunc('month', placed) order by date_trunc('month', placed)
select strftime(placed, '%Y-%m') ym, count(*) from 'orders.csv' group by ym
select extract(year from placed) as year, extract(month from placed) as month, count(*) as count from 'orders.csv' group by year, month
select upper(region) region, count(*) from 'orders.csv' group by upper(region)
select upper(region) region, count(*) from 'orders.csv' group by region
select case when qty < 3 then 'low' else 'high' end band, count(*) from 'orders.csv' group by band
select qty between 1 and 5 b, count(*) from 'orders.csv' group by all
select 'x' k, count(*) from 'orders.csv' group by all
select 'x' k, count(*) from 'orders.csv' group by 1
select region, qty + sum(id) from 'orders.csv' group by region, qty
select substring(product from 2 for 2), position('o' in product), trim(both 'b' from product) from 'orders.csv'
select not qty > 2, qty is null is true from 'orders.csv'
select count(*) > 0, count(*)::double / 3 from 'orders.csv'
select 1 where false
select 1 as a, 2 as a
select count(*) from 'orders.csv' having count(*) > 1
select id /* c */ from 'orders.csv' -- end
select id from 'orders.csv';
table 'orders.csv'
select x from (select 1 x) as t where t.x = 1 order by t.x
select e'a\nb'
select true and null, true or null, null is null
select sum(qty) / count(*) * 1.0 > 0, sum(qty)::float / count(*) from 'orders.csv'
select id, price - lag(price) over (partition by product order by placed, id) from 'orders.csv'
select id, placed - lag(placed) over (order by placed, id) from 'orders.csv'
select id, sum(case when paid then 1 end) over (order by id rows unbounded preceding) from 'orders.csv'
select id, row_number() over () from 'orders.csv'
select id, avg(price) over (order by id rows between 2 preceding and current row) from 'orders.csv'
select id, max_by(product, price) over (partition by region) from 'orders.csv'
select id from 'orders.csv' order by row_number() over (order by price desc, id)
select region, round(100.0 * count(*) / sum(count(*)) over (), 1) from 'orders.csv' group by 1
select array_to_string(array_agg(product order by id), '+') from 'orders.csv'
select sum(distinct qty), avg(distinct qty) from 'orders.csv'
select min(product), max(paid) from 'orders.csv'
select id, sum(qty) over (order by id range between 1.5 preceding and 0.5 following) from 'orders.csv'
select regr_r2(price, qty), bit_or(id), json_group_array(qty) from 'orders.csv'
select (qty / 3.0)::decimal(10,2), '1.25'::decimal(4,1), 2 ** 3, 1_000 from 'orders.csv'
select unnest(generate_series(1, 3)), unnest(range(5))
select id, n from 'orders.csv', unnest(range(qty)) t(n) where id < 5
select * from generate_series(timestamp '2024-01-01', timestamp '2024-01-01 00:00:02', interval '1 second')
select * from range(date '2024-01-05', date '2024-01-01', interval '-1 day')
select * from generate_series(date '2023-01-01', date '2025-01-01', interval '1 month')
select id, (with recursive r(n) as (select 1 union select n + 1 from r where n < o.id) select sum(n) from r) from 'orders.csv' o
select id, (with recursive r(n) as (select 1 union all select n + 1 from r where n < o.id) select sum(n) from r) from 'orders.csv' o
with recursive r(n, d) as (select 1, 0 union all select o.id, d + 1 from r left join 'orders.csv' o on o.id = r.n * 2 where r.n is not null) from r
select region, (select count(*) from 'customers.csv' c where c.customer <= max(o.customer)) from 'orders.csv' o group by region
select region from 'orders.csv' o group by region having exists (select 1 from 'orders.csv' p where p.qty > sum(o.qty))
select x.age + 1 from (select who x from 'events.parquet' union all select who from 'events.parquet')
with recursive r(n) as (select 1 union all select o.id from r right join 'orders.csv' o on o.id = r.n * 2 where r.n is not null) from r
with recursive r(n) as (select 1 union select o.id from 'orders.csv' o full join r on o.id = r.n + 3 where r.n > 0 and o.id > 0) from r
