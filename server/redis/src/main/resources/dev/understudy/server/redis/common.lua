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

-- Marks the keys as ours, unless that has been done. A new epoch shows that Redis has lost its data.
local function found(epoch)
  on('format', 'SET', ARGV[2], 'NX')
  on('counters', 'HSETNX', 'epoch', epoch)
end
