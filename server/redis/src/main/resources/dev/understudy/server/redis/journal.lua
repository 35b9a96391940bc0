-- Calls are kept in chunks, each of one scope and method, named "SCOPE METHOD END COUNT BYTES".
-- END is the number of calls ever written, up to the chunk's last.

local MAX_DROP_COUNTS = 10000
local ELSEWHERE = '*'

local function countDropped(field, count)
  if on('dropped', 'HLEN') >= MAX_DROP_COUNTS and on('dropped', 'HEXISTS', field) == 0 then
    field = ELSEWHERE
  end
  on('dropped', 'HINCRBY', field, count)
end

local function removeChunk(chunk)
  local group, count, bytes = string.match(chunk, '^(%S* %S* )%d+ (%d+) (%d+)$')
  on('chunks-by-age', 'ZREM', chunk)
  on('chunks-by-scope', 'ZREM', chunk)
  on('chunks', 'HDEL', chunk)
  on('chunk-calls', 'HDEL', chunk)
  on('counters', 'HINCRBY', 'calls', decimal(0 - count))
  on('counters', 'HINCRBY', 'call-bytes', decimal(0 - bytes))
  return group, count
end

-- Names are ASCII, so none reaches byte 255.
local function chunksUnder(start)
  return on('chunks-by-scope', 'ZRANGEBYLEX', '[' .. start, '(' .. start .. '\255')
end

-- The writer, its number for this batch, the limits of calls and of bytes; then for each chunk its
-- group ("SCOPE METHOD "), count, size, data, and the calls' numbers, each between spaces. One with no
-- data counts calls that were dropped, as do all while Redis is full.
function ops.record()
  -- A batch is sent again when its reply was lost.
  if on('batch:' .. arg(1), 'GET') == arg(2) then
    return 1
  end
  local full = isFull()
  evenIfFull()
  checkBatches(arg(1), number(arg(2)))
  on('batch:' .. arg(1), 'SET', arg(2), 'EX', BATCH_SECONDS)
  for i = FIRST + 4, #ARGV, 5 do
    local group, count, bytes, data = ARGV[i], ARGV[i + 1], ARGV[i + 2], ARGV[i + 3]
    local last = decimal(on('counters', 'HINCRBY', 'written', count))
    if data == '' or full then
      countDropped(group, count)
    else
      local chunk = group .. last .. ' ' .. count .. ' ' .. bytes
      on('chunks', 'HSET', chunk, data)
      on('chunk-calls', 'HSET', chunk, ARGV[i + 4])
      on('chunks-by-age', 'ZADD', last, chunk)
      on('chunks-by-scope', 'ZADD', 0, chunk)
      on('counters', 'HINCRBY', 'calls', count)
      on('counters', 'HINCRBY', 'call-bytes', bytes)
    end
  end
  while number(on('counters', 'HGET', 'calls')) > number(arg(3))
      or number(on('counters', 'HGET', 'call-bytes')) > number(arg(4)) do
    countDropped(removeChunk(on('chunks-by-age', 'ZRANGE', 0, 0)[1]))
  end
  return 1
end

-- "SCOPE " or "" for all, a method or "" for all -> how many were dropped, and the chunks.
function ops.calls()
  local function wanted(name)
    return startsWith(name, arg(1)) and (arg(2) == '' or string.match(name, '^%S* (%S*)') == arg(2))
  end
  local data, dropped, counts = {}, 0, on('dropped', 'HGETALL')
  for _, chunk in ipairs(chunksUnder(arg(1))) do
    if wanted(chunk) then
      table.insert(data, on('chunks', 'HGET', chunk))
    end
  end
  for i = 1, #counts, 2 do
    if counts[i] == ELSEWHERE or wanted(counts[i]) then
      dropped = dropped + counts[i + 1]
    end
  end
  return { dropped, data }
end

-- A call's number -> the chunks that may hold it. Those of older versions have no list of numbers.
function ops.call()
  local data, listed, lists = {}, {}, on('chunk-calls', 'HGETALL')
  for i = 1, #lists, 2 do
    listed[lists[i]] = string.find(lists[i + 1], ' ' .. arg(1) .. ' ', 1, true) ~= nil
  end
  for _, chunk in ipairs(on('chunks-by-age', 'ZRANGE', 0, -1)) do
    if listed[chunk] ~= false then
      table.insert(data, on('chunks', 'HGET', chunk))
    end
    listed[chunk] = nil
  end
  -- Older versions remove a chunk without its list.
  for chunk in pairs(listed) do
    on('chunk-calls', 'HDEL', chunk)
  end
  return data
end

-- A number of calls written, or "+inf" -> that number now, and the chunks written since.
function ops.since()
  local data = {}
  for _, chunk in ipairs(on('chunks-by-age', 'ZRANGEBYSCORE', '(' .. arg(1), '+inf')) do
    table.insert(data, on('chunks', 'HGET', chunk))
  end
  return { number(on('counters', 'HGET', 'written')), data }
end

-- "SCOPE " or "" for all.
function ops.clearCalls()
  for _, chunk in ipairs(chunksUnder(arg(1))) do
    removeChunk(chunk)
  end
  for _, field in ipairs(on('dropped', 'HKEYS')) do
    if startsWith(field, arg(1)) then
      on('dropped', 'HDEL', field)
    end
  end
  return 1
end
