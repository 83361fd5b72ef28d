-- A mix of what Lua programs do: calls, tables, strings, objects, coroutines, errors and loading code.
local state = 42
local function random(limit)
  state = state * 6364136223846793005 + 1442695040888963407
  return (state >> 33) % limit + 1
end

local function fibonacci(n)
  if n < 2 then return n end
  return fibonacci(n - 1) + fibonacci(n - 2)
end
print("calls", fibonacci(29))

local composite, primes = {}, 0
for n = 2, 400000 do
  if not composite[n] then
    primes = primes + 1
    for multiple = n * n, 400000, n do composite[multiple] = true end
  end
end
print("primes", primes)

local words = {}
for i = 1, 80000 do
  words[i] = string.char(96 + random(26), 96 + random(26)) .. ("aeiou"):sub(random(5)) .. random(9)
end
local text, counts, distinct = table.concat(words, " "), {}, {}
for word in text:gmatch("%a+%d") do
  if not counts[word] then distinct[#distinct + 1] = word end
  counts[word] = (counts[word] or 0) + 1
end
table.sort(distinct, function(a, b) return counts[a] > counts[b] or counts[a] == counts[b] and a < b end)
print("words", #distinct, distinct[1], counts[distinct[1]], select(2, text:gsub("(%a)(ou)", "%2%1")))

local Vector = {}
Vector.__index = Vector
local function vector(x, y) return setmetatable({ x = x, y = y }, Vector) end
function Vector.__add(a, b) return vector(a.x + b.x, a.y + b.y) end
function Vector:scaled(factor) return vector(self.x * factor, self.y * factor) end
function Vector:length() return math.sqrt(self.x * self.x + self.y * self.y) end
local position, velocity = vector(1.0, 0.0), vector(0.0, 1.1)
for _ = 1, 80000 do
  velocity = velocity + position:scaled(-0.001 / position:length() ^ 3)
  position = position + velocity:scaled(0.001)
end
print("orbit", ("%.9f %.9f"):format(position.x, position.y))

local escaped = 0
for row = -1, 1, 0.01 do
  for column = -2, 0.5, 0.01 do
    local x, y = 0.0, 0.0
    for _ = 1, 60 do
      x, y = x * x - y * y + column, 2 * x * y + row
      if x * x + y * y > 4 then escaped = escaped + 1 break end
    end
  end
end
print("mandelbrot", escaped)

local function insert(node, key)
  if not node then return { key = key } end
  if key < node.key then node.left = insert(node.left, key) else node.right = insert(node.right, key) end
  return node
end
local function walk(node)
  if node then walk(node.left) coroutine.yield(node.key) walk(node.right) end
end
local root, hash = nil, 0
for _ = 1, 40000 do root = insert(root, random(1000000)) end
for key in coroutine.wrap(function() walk(root) end) do hash = (hash * 31 ~ key) & 0xffffffff end
print("tree", hash)

local total, caught = 0, 0
for i = 1, 8000 do
  local source = ("local n = ... if n %% 7 == 0 then error({}) end return n * %d // 3 + #'%x'"):format(random(99), i)
  local ok, value = pcall(load(source), i)
  if ok then total = total + value else caught = caught + 1 end
end
print("chunks", total, caught, string.unpack("<i3d", string.pack("<i3d", -5, math.pi)))
print("utf8", utf8.len("größer"), utf8.char(0x20ac), math.mininteger // -1, 7 % -3, 2 ^ 53)
