-- Who may have had calls that the journal lacks. A replica stays listed as a writer until it has
-- stored all its calls and left, so one that is listed and does not answer may have lost some.

local DOUBT_SECONDS = 24 * 3600
local BATCH_SECONDS = 3600

-- Stands for the calls that Redis itself has lost. It never answers.
local REDIS = 'redis'

local function enlist(writer)
  on('writers', 'ZADD', decimal(now()), writer)
  on('cleared:' .. writer, 'DEL')
end

-- Notices that Redis lacks a batch that it has taken, of a writer that has sent so many.
local function checkBatches(writer, sent)
  if number(on('batch:' .. writer, 'GET') or '-1') < sent - 1 then
    enlist(REDIS)
    on('batch:' .. writer, 'SET', decimal(sent - 1))
  end
  on('batch:' .. writer, 'EXPIRE', BATCH_SECONDS)
end

-- The writer, how many batches it has sent.
function ops.checkIn()
  on('writers', 'ZREMRANGEBYSCORE', '-inf', decimal(now() - DOUBT_SECONDS * 1000))
  enlist(arg(1))
  checkBatches(arg(1), number(arg(2)))
  return 1
end

-- The epoch that a replica has found in place of the one that it knew. Only the first to tell counts.
function ops.lose()
  evenIfFull()
  if on('counters', 'HGET', 'emptied') ~= arg(1) then
    on('counters', 'HSET', 'emptied', arg(1))
    enlist(REDIS)
  end
  return 1
end

function ops.checkOut()
  return on('writers', 'ZREM', arg(1))
end

-- "SCOPE " or "" for all -> the writers, less those that the scope was reset without.
function ops.writers()
  local writers = {}
  for _, writer in ipairs(on('writers', 'ZRANGE', 0, -1)) do
    if on('cleared:' .. writer, 'SISMEMBER', arg(1)) == 0 then
      table.insert(writers, writer)
    end
  end
  return writers
end

-- "SCOPE " or "" for all, then the writers that were not there when its calls were cleared.
function ops.forgive()
  evenIfFull()
  for i = FIRST + 1, #ARGV do
    if arg(1) == '' then
      on('writers', 'ZREM', ARGV[i])
      on('cleared:' .. ARGV[i], 'UNLINK')
    else
      on('cleared:' .. ARGV[i], 'SADD', arg(1))
      on('cleared:' .. ARGV[i], 'EXPIRE', DOUBT_SECONDS)
    end
  end
  return 1
end
