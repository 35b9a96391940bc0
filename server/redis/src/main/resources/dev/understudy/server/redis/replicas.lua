-- Who is alive, and questions from one replica to the others.

local function tell(replica, message)
  return redis.call('PUBLISH', prefix .. 'replica:' .. replica, message) > 0
end

local function leaseholders()
  return on('replicas', 'ZRANGEBYSCORE', decimal(now()), '+inf')
end

-- A random name, the number of slots -> a slot that no live replica has.
function ops.join()
  found(arg(1))
  local taken = {}
  for _, replica in ipairs(leaseholders()) do
    taken[tonumber(string.match(replica, '^%d+'))] = true
  end
  for _ = 1, number(arg(2)) do
    local slot = on('counters', 'HINCRBY', 'joined', 1) % number(arg(2))
    if not taken[slot] then
      return slot
    end
  end
  return redis.error_reply('FULL ' .. arg(2) .. ' replicas are running')
end

-- The replica, its lease in milliseconds -> 1, or 2 if Redis is full.
function ops.beat()
  local full = isFull()
  on('replicas', 'ZREMRANGEBYSCORE', '-inf', '(' .. decimal(now()))
  on('replicas', 'ZADD', decimal(now() + arg(2)), arg(1))
  tell(arg(1), '')
  return full and 2 or 1
end

function ops.ping()
  return 1
end

-- The asker, a message -> the other replicas that got it.
function ops.ask()
  local asked = {}
  for _, replica in ipairs(leaseholders()) do
    if replica ~= arg(1) and tell(replica, arg(2)) then
      table.insert(asked, replica)
    end
  end
  return asked
end

-- An answer goes through a key, as Redis disconnects a subscriber that is sent too much.
-- The question, the replica, its answer, the asker, the message that wakes the asker.
function ops.answer()
  evenIfFull()
  on('answers:' .. arg(1), 'HSET', arg(2), arg(3))
  on('answers:' .. arg(1), 'EXPIRE', 60)
  tell(arg(4), arg(5))
  return 1
end

-- The question, the replicas awaited -> the new answers, and those still worth waiting for.
function ops.collect()
  local answers, awaited = {}, {}
  for i = FIRST + 1, #ARGV do
    local answer = on('answers:' .. arg(1), 'HGET', ARGV[i])
    if answer then
      table.insert(answers, answer)
    elseif number(on('replicas', 'ZSCORE', ARGV[i])) >= now() and tell(ARGV[i], '') then
      table.insert(awaited, ARGV[i])
    end
  end
  on('answers:' .. arg(1), 'DEL')
  return { answers, awaited }
end
