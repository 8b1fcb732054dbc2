-- The check that comes before every change.
--
-- Redis does not undo a script that fails halfway. So whatever could make a command fail is looked
-- for before the first write: a command or a key that this user may not use, a shared key of another
-- type, and data of a newer format. Redis itself refuses a whole script if it is full or read-only.

-- Each command that the script or its callers use, with arguments that stand for the real ones.
local function needed_commands()
  local ours = key('job', 'any')
  return {
    {'DEL', ours}, {'EXISTS', ours}, {'GET', ours}, {'PEXPIRE', ours, 1}, {'SCAN', 0},
    {'SET', ours, 1}, {'TYPE', ours}, {'UNLINK', ours},
    {'HDEL', ours, 1}, {'HGET', ours, 1}, {'HGETALL', ours}, {'HINCRBY', ours, 1, 1},
    {'HINCRBYFLOAT', ours, 1, 1}, {'HMGET', ours, 1}, {'HSET', ours, 1, 1}, {'HSETNX', ours, 1, 1},
    {'HSTRLEN', ours, 1},
    {'SADD', ours, 1}, {'SCARD', ours}, {'SMEMBERS', ours}, {'SREM', ours, 1},
    {'SSCAN', ours, 0},
    {'XADD', ours, '*', 1, 1}, {'XRANGE', ours, 1, 1}, {'XREAD', 'STREAMS', ours, 0},
    {'XREVRANGE', ours, 1, 1},
    {'ZADD', ours, 1, 1}, {'ZCARD', ours}, {'ZRANGE', ours, 0, 0}, {'ZREM', ours, 1},
    {'ZCOUNT', ours, 0, 0}, {'ZREMRANGEBYSCORE', ours, 0, 0}, {'ZSCORE', ours, 1},
    {'LPUSH', RQ.queue, 1}, {'LLEN', RQ.queue}, {'LREM', RQ.queue, 0, 1},
    {'RPUSH', RQ.queue, 1}, {'DEL', RQ.job, RQ.results}, {'UNLINK', RQ.queue, RQ.taken},
    {'EXISTS', RQ.suspended},
    {'HGETALL', RQ.job}, {'SADD', RQ.queues, 1}, {'ZREM', RQ.started, 1}, {'ZREM', RQ.failed, 1},
  }
end

local SHARED_KEYS = {
  hash = {key('charges'), key('metrics'), key('service'), key('turns'), key('usage')},
  list = {RQ.queue},
  set = {key('owners'), key('queued'), RQ.queues},
  stream = {key('changes'), key('work')},
  string = {key('upkeep')},
  zset = {key('ended'), key('graphs'), key('leases'), key('webhooks'), key('workers'), RQ.started,
          RQ.failed},
}

local function may_run(command)
  if not redis.acl_check_cmd then return true end -- Some hosted kinds of Redis can't be asked.
  local exists, allowed = pcall(redis.acl_check_cmd, unpack(command))
  return exists and allowed
end

-- Why this store can't be changed safely, or nil if it can.
local function unfitness()
  local refused = {}
  for _, command in ipairs(needed_commands()) do
    if not may_run(command) then table.insert(refused, command[1]) end
  end
  if #refused > 0 then
    return 'Its user may not run ' .. table.concat(refused, ', ') .. ' on the keys ' .. PREFIX ..
      '* and rq:*. Allow them with ACL SETUSER.'
  end
  for wanted, names in pairs(SHARED_KEYS) do
    for _, name in ipairs(names) do
      local found = call('TYPE', name).ok
      if found ~= wanted and found ~= 'none' then
        return 'The key ' .. name .. ' is a ' .. found .. ', and must be a ' .. wanted ..
          '. Delete it, or use a database that nothing else writes to.'
      end
    end
  end
  local service = read(key('service'), 'format', 'migrating')
  if service.migrating then
    return 'A migration into it has not ended. Run mlclique migrate again.'
  end
  if tonumber(service.format or FORMAT) > FORMAT then
    return 'A newer mlclique has written to it. Upgrade this one.'
  end
end

-- Make a small write. That it is answered shows that the store, and its disk, take changes.
function operations.check()
  return call('HSET', key('service'), 'checked_at', now)
end
