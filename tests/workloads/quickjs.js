// A mix of what scripts do: calls, classes, collections, regular expressions, JSON, generators and big numbers.
"use strict";
const lines = [];
const log = (...values) => lines.push(values.join(" "));
let state = 42;
const random = (limit) => ((state = (Math.imul(state, 1103515245) + 12345) | 0) >>> 8) % limit;

const fibonacci = (n) => (n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2));
log("calls", fibonacci(28));

const composite = new Uint8Array(500000);
let primes = 0;
for (let n = 2; n < composite.length; n++) {
  if (composite[n]) continue;
  primes++;
  for (let multiple = n * n; multiple < composite.length; multiple += n) composite[multiple] = 1;
}
log("primes", primes);

class Vector {
  constructor(x, y) { this.x = x; this.y = y; }
  plus({ x, y }) { return new Vector(this.x + x, this.y + y); }
  scaled(factor) { return new Vector(this.x * factor, this.y * factor); }
  get length() { return Math.sqrt(this.x * this.x + this.y * this.y); }
}
let position = new Vector(1, 0), velocity = new Vector(0, 1.1);
for (let step = 0; step < 60000; step++) {
  velocity = velocity.plus(position.scaled(-0.001 / position.length ** 3));
  position = position.plus(velocity.scaled(0.001));
}
log("orbit", position.x.toFixed(9), position.y.toPrecision(9));

const text = Array.from({ length: 30000 }, () => random(9000).toString(36) + "éou".slice(random(3))).join(" ");
const counts = new Map();
for (const [word] of text.matchAll(/[\p{L}\d]+/gu)) counts.set(word, (counts.get(word) ?? 0) + 1);
const ranked = [...counts].sort(([a, m], [b, n]) => n - m || (a < b ? -1 : 1));
log("words", ranked.length, ranked[0], text.replace(/(\d+)([a-z])/g, "$2$1$2").toUpperCase().normalize("NFD").length);

const orders = Array.from({ length: 12000 }, (_, id) => ({
  id, price: random(20000) / 100, tags: [`t${random(9)}`, null, id % 2 === 0],
}));
const json = JSON.stringify(orders);
log("json", json.length, JSON.parse(json).filter((order) => order.tags[2]).reduce((sum, { price }) => sum + price, 0));

function insert(node, key) {
  if (!node) return { key, left: null, right: null };
  if (key < node.key) node.left = insert(node.left, key);
  else node.right = insert(node.right, key);
  return node;
}
function* walk(node) {
  if (!node) return;
  yield* walk(node.left);
  yield node.key;
  yield* walk(node.right);
}
let root = null, hash = 0;
for (let i = 0; i < 15000; i++) root = insert(root, random(1000000));
for (const key of walk(root)) hash = (Math.imul(hash, 31) ^ key) >>> 0;
log("tree", hash);

let factorial = 1n;
for (let n = 2n; n <= 3000n; n++) factorial *= n;
log("bigint", factorial.toString().length, factorial % 1000000007n);

let total = 0, caught = 0;
for (let i = 0; i < 3000; i++) {
  try {
    total += new Function("n", `if (n % 7 === 0) throw new RangeError(n); return n * ${random(99)} >> 2;`)(i);
  } catch (error) {
    caught += error instanceof RangeError;
  }
}
log("functions", total, caught, new Date(Date.UTC(2024, 1, 29, 12)).toISOString(), 0.1 + 0.2, 2 ** 70);

lines.join("\n");
