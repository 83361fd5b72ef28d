-- A small shop: bulk loading, indexes, triggers, joins, windows, text, JSON, updates and a rollback.
CREATE TABLE customers(id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE, region INTEGER, profile TEXT);
CREATE TABLE orders(id INTEGER PRIMARY KEY, customer INTEGER REFERENCES customers, day TEXT, price REAL, note TEXT);
CREATE TABLE changes(order_id INTEGER, difference REAL);
CREATE TRIGGER log_change AFTER UPDATE OF price ON orders
BEGIN
  INSERT INTO changes VALUES (new.id, new.price - old.price);
END;

WITH RECURSIVE series(i) AS (VALUES (1) UNION ALL SELECT i + 1 FROM series WHERE i < 5000)
INSERT INTO customers
SELECT i, printf('customer-%x', i * 2654435761 % 4294967296), i * i % 13,
       json_object('age', 18 + i * 7 % 60, 'tags', json_array(i % 3, i % 5, i % 11))
FROM series;

WITH RECURSIVE series(i, r) AS (
  VALUES (1, 1) UNION ALL SELECT i + 1, r * 48271 % 2147483647 FROM series WHERE i < 60000
)
INSERT INTO orders
SELECT i, 1 + r % 5000, date('2020-01-01', '+' || (r / 7 % 1461) || ' days'), r / 11 % 20000 / 100.0, hex(r)
FROM series;

CREATE INDEX orders_by_customer ON orders(customer, day);
CREATE INDEX orders_by_price ON orders(price);
ANALYZE;

SELECT region, count(*) AS orders, round(sum(price), 2) AS total, count(DISTINCT day) AS days
FROM orders JOIN customers ON customers.id = customer GROUP BY region ORDER BY total DESC;

SELECT strftime('%Y', day) AS year, round(avg(price), 4) AS mean, max(note) AS last FROM orders GROUP BY year;

SELECT count(*) AS rises, round(max(running), 2) AS best FROM (
  SELECT price > lag(price) OVER history AS rose, sum(price) OVER history AS running
  FROM orders WHERE customer < 2500 WINDOW history AS (PARTITION BY customer ORDER BY day, id)
) WHERE rose;

SELECT name, (SELECT max(price) FROM orders WHERE customer = customers.id) AS dearest
FROM customers WHERE profile ->> 'age' > 40 ORDER BY dearest DESC, name LIMIT 5;

SELECT tag.value AS tag, count(*) AS uses FROM customers, json_each(profile, '$.tags') AS tag GROUP BY 1;

SELECT count(*) AS matches, sum(length(replace(note, '33', ''))) AS letters
FROM orders WHERE note LIKE '%3_37%' OR note GLOB '*3[0-2]39';

UPDATE orders SET price = round(price * 1.07, 2) WHERE id % 4 = 0;
BEGIN;
DELETE FROM orders WHERE price < 60;
SELECT count(*) AS remaining FROM orders;
ROLLBACK;
SELECT count(*) AS changed, round(sum(difference), 2) AS raised FROM changes;
PRAGMA integrity_check;
