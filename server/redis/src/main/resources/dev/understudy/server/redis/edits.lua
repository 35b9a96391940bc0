-- Added stubs and schemas: one hash, and an index of when each field last changed.

local MAX_CHANGES = 10000

-- For each field: its name, what it must hold ("*" for anything), its new value. "" is absent.
-- -> 1 if made.
function ops.edit()
  local adds = false
  for i = FIRST, #ARGV, 3 do
    adds = adds or ARGV[i + 2] ~= ''
    if ARGV[i + 1] ~= '*' and (on('added', 'HGET', ARGV[i]) or '') ~= ARGV[i + 1] then
      return 0
    end
  end
  if not adds then
    evenIfFull()
  end
  local revision = decimal(on('counters', 'HINCRBY', 'revision', 1))
  for i = FIRST, #ARGV, 3 do
    if ARGV[i + 2] == '' then
      on('added', 'HDEL', ARGV[i])
    else
      on('added', 'HSET', ARGV[i], ARGV[i + 2])
    end
    on('used', 'HDEL', ARGV[i])
    on('changes', 'ZADD', revision, ARGV[i])
  end
  local excess = on('changes', 'ZCARD') - MAX_CHANGES
  if excess > 0 then
    on('counters', 'HSET', 'forgotten', on('changes', 'ZRANGE', excess - 1, excess - 1, 'WITHSCORES')[2])
    on('changes', 'ZREMRANGEBYRANK', 0, excess - 1)
  end
  return 1
end

-- The epoch and revision that a replica has, a random name
-- -> the epoch, the revision, 1 if what follows is everything, fields with their values, the outage.
function ops.changes()
  found(arg(3))
  local epoch, revision = on('counters', 'HGET', 'epoch'), number(on('counters', 'HGET', 'revision'))
  local known, outage = number(arg(2)), on('counters', 'HGET', 'outage') or ''
  if epoch ~= arg(1) or known > revision or known < number(on('counters', 'HGET', 'forgotten')) then
    return { epoch, revision, 1, on('added', 'HGETALL'), outage }
  end
  local changed = {}
  for _, field in ipairs(on('changes', 'ZRANGEBYSCORE', '(' .. arg(2), '+inf')) do
    table.insert(changed, field)
    table.insert(changed, on('added', 'HGET', field) or '')
  end
  return { epoch, revision, 0, changed, outage }
end

-- Fields of stubs that have answered a call, each with the stub's key.
function ops.markUsed()
  evenIfFull()
  for i = FIRST, #ARGV, 2 do
    local stub = on('added', 'HGET', ARGV[i])
    if stub and string.find(stub, ARGV[i + 1], 1, true) then
      on('used', 'HSET', ARGV[i], ARGV[i + 1])
    end
  end
  return 1
end

-- Fields of stubs -> for each, 1 if it has answered a call.
function ops.used()
  local used = {}
  for i = FIRST, #ARGV do
    table.insert(used, on('used', 'HEXISTS', ARGV[i]))
  end
  return used
end

-- What the fields of a scope's stubs begin with, or "" for all.
function ops.forgetUses()
  for _, field in ipairs(on('used', 'HKEYS')) do
    if startsWith(field, arg(1)) then
      on('used', 'HDEL', field)
    end
  end
  return 1
end

-- "=" and the scope that stages an outage, or "" to end it.
function ops.outage()
  evenIfFull()
  return arg(1) == '' and on('counters', 'HDEL', 'outage') or on('counters', 'HSET', 'outage', arg(1))
end
