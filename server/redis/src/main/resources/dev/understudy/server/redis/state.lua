-- A table is a hash. Each value begins with a number that says when its key was first set.

local MAX_SCOPES = 10000
local MAX_STATE_BYTES = 256 * 1024 * 1024
local ENTRY_OVERHEAD = 100

local function stateKey(scope, name)
  return 'state:' .. scope .. ':' .. name
end

-- A table that has been read by the page also has its keys in a sorted set, by those numbers.
local function orderKey(scope, name)
  return 'order:' .. scope .. ':' .. name
end

local function orderOf(stored)
  return string.match(stored, '^%d+')
end

local function entrySize(key, value)
  return value and ENTRY_OVERHEAD + #key + #value or 0
end

-- "=text" stands for a value, and "" for none.
local function optional(text)
  return text ~= '' and string.sub(text, 2) or nil
end

-- The scope, the table, the key.
function ops.get()
  return on(stateKey(arg(1), arg(2)), 'HGET', arg(3))
end

function ops.list()
  return on(stateKey(arg(1), arg(2)), 'HGETALL')
end

-- Keys and values, or nil if the sorted set does not agree with the table.
local function readInOrder(state, order, from, limit)
  local keys, rows = on(order, 'ZRANGEBYSCORE', from, '+inf', 'WITHSCORES', 'LIMIT', 0, limit), {}
  for i = 1, #keys, 2 do
    local stored = on(state, 'HGET', keys[i])
    if not stored or number(orderOf(stored)) ~= number(keys[i + 1]) then
      return nil
    end
    rows[i], rows[i + 1] = keys[i], stored
  end
  return rows
end

-- The scope, the table, the first number, how many -> the table's size, then keys and values.
function ops.slice()
  local state, order = stateKey(arg(1), arg(2)), orderKey(arg(1), arg(2))
  local size = on(state, 'HLEN')
  if arg(3) == '0' and number(arg(4)) >= size then
    return { size, on(state, 'HGETALL') }
  end
  local rows = on(order, 'ZCARD') == size and readInOrder(state, order, arg(3), arg(4))
  if not rows then
    -- The set is new, or a server that does not keep it has written the table.
    on(order, 'DEL')
    local all = on(state, 'HGETALL')
    for i = 1, #all, 2 do
      on(order, 'ZADD', orderOf(all[i + 1]), all[i])
    end
    rows = readInOrder(state, order, arg(3), arg(4))
  end
  return { size, rows }
end

-- The scope, then for each change: its kind, table, key, condition and value -> 0 if not
-- made; else the new value of the first counter among them, or 1.
function ops.apply()
  local scope, writes, growth, counted = arg(1), {}, 0, nil
  for i = FIRST + 1, #ARGV, 5 do
    local kind, name, key, value = ARGV[i], ARGV[i + 1], ARGV[i + 2], optional(ARGV[i + 4])
    local stored, order, current = on(stateKey(scope, name), 'HGET', key), nil, nil
    if stored then
      local space = string.find(stored, ' ', 1, true)
      order, current = string.sub(stored, 1, space - 1), string.sub(stored, space + 1)
    end
    if kind == 'swap' and current ~= optional(ARGV[i + 3]) then
      return 0
    elseif kind == 'count' then
      if number(current) >= number(ARGV[i + 3]) then
        return 0
      end
      value = decimal(number(current) + 1)
      counted = counted or number(value)
    end
    if value ~= current then
      table.insert(writes, { name = name, key = key, order = order, value = value })
      growth = growth + entrySize(key, value) - entrySize(key, current)
    end
  end
  if #writes == 0 then
    return 1
  end
  if scope ~= '' and on('scopes', 'HEXISTS', scope) == 0 and on('scopes', 'HLEN') >= MAX_SCOPES then
    return redis.error_reply('FULL ' .. MAX_SCOPES .. ' scopes already hold state; reset those no longer in use')
  end
  if growth > 0 and number(on('counters', 'HGET', 'state-bytes')) + growth > MAX_STATE_BYTES then
    return redis.error_reply('FULL state is at its limit of 256 MiB; reset it')
  end
  if growth < 0 then
    evenIfFull()
  end
  on('counters', 'HINCRBY', 'state-bytes', decimal(growth))
  for _, write in ipairs(writes) do
    if write.value then
      local order = write.order or decimal(on('counters', 'HINCRBY', 'keys', 1))
      on(stateKey(scope, write.name), 'HSET', write.key, order .. ' ' .. write.value)
      on('tables:' .. scope, 'SADD', write.name)
      if not write.order and on(orderKey(scope, write.name), 'EXISTS') == 1 then
        on(orderKey(scope, write.name), 'ZADD', order, write.key)
      end
    else
      on(stateKey(scope, write.name), 'HDEL', write.key)
      on(orderKey(scope, write.name), 'ZREM', write.key)
    end
  end
  if on('scopes', 'HINCRBY', scope, decimal(growth)) == 0 then
    on('scopes', 'HDEL', scope)
    on('tables:' .. scope, 'DEL')
  end
  return counted or 1
end

local function resetScope(scope)
  for _, name in ipairs(on('tables:' .. scope, 'SMEMBERS')) do
    on(stateKey(scope, name), 'UNLINK')
    on(orderKey(scope, name), 'UNLINK')
  end
  on('tables:' .. scope, 'DEL')
  on('counters', 'HINCRBY', 'state-bytes', decimal(0 - number(on('scopes', 'HGET', scope))))
  on('scopes', 'HDEL', scope)
end

-- A scope, or nothing for all.
function ops.reset()
  for _, scope in ipairs(arg(1) and { arg(1) } or on('scopes', 'HKEYS')) do
    resetScope(scope)
  end
  return 1
end
