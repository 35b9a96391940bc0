-- The files of this folder are joined into one script, so that each operation is atomic.
-- ARGV: the key prefix, the format's version, the operation's name, then its arguments.
local prefix = ARGV[1]
local ops = {}
local FIRST = 4

local format = redis.call('GET', prefix .. 'format')
if format and format ~= ARGV[2] then
  return redis.error_reply('FORMAT ' .. format)
end

-- Runs a command on one of our keys.
local function on(key, command, ...)
  return redis.call(command, prefix .. key, ...)
end

local function arg(n)
  return ARGV[FIRST + n - 1]
end

local function number(text)
  return tonumber(text or '0')
end

-- Lua would print a large number with an exponent.
local function decimal(value)
  return string.format('%.0f', value)
end

local function startsWith(text, start)
  return string.sub(text, 1, #start) == start
end

local function now()
  local time = redis.call('TIME')
  return time[1] * 1000 + math.floor(time[2] / 1000)
end

-- It must be asked before anything is written.
local function isFull()
  local reply = redis.pcall('SET', prefix .. 'format', ARGV[2], 'XX')
  return type(reply) == 'table' and reply.err ~= nil and string.find(reply.err, 'OOM', 1, true) ~= nil
end

-- A full Redis refuses a script only at its first write, and never refuses a deletion. This is for
-- operations that read or free memory, and write a little on the way.
local function evenIfFull()
  on('nothing', 'DEL')
end

-- Marks the keys as ours, unless that has been done. A new epoch shows that Redis has lost its data.
local function found(epoch)
  evenIfFull()
  on('format', 'SET', ARGV[2], 'NX')
  on('counters', 'HSETNX', 'epoch', epoch)
end
