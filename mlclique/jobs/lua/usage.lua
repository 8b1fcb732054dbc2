-- The count of the bytes that each owner keeps in the store.
--
-- Each item's charge is noted apart from the item, so that it can be taken back even if the item
-- has vanished.

-- What Redis spends on a record's small fields and on its entries in the indexes.
local JOB_OVERHEAD, GRAPH_OVERHEAD = 1500, 500

-- The bytes and the owner of a charged item, and the graph if the item is a job.
local function charge_of(item)
  local bytes, owner, graph_id = (call('HGET', key('charges'), item) or ''):match('(%d+) (%S+) (%S*)')
  return tonumber(bytes) or 0, owner, graph_id
end

local function charge(item, owner, bytes, graph_id)
  local added = bytes - charge_of(item)
  if added == 0 then return end
  call('HSET', key('charges'), item, bytes .. ' ' .. owner .. ' ' .. (graph_id or ''))
  call('HINCRBY', key('usage'), owner, added)
end

local function refund(item)
  local bytes, owner = charge_of(item)
  if not owner then return end
  call('HDEL', key('charges'), item)
  -- Lua's -bytes would be -0 for an empty item, which Redis 7.0 takes for no integer.
  if call('HINCRBY', key('usage'), owner, 0 - bytes) <= 0 then call('HDEL', key('usage'), owner) end
end

local function charge_job(job)
  local length = length_of(job.key, 'name', 'options', 'graph', 'webhook_url', 'summary', 'result',
    'proof')
  charge(job.id, job.owner, JOB_OVERHEAD + length, job.graph_id)
end

local function charge_graph(id, owner, blob)
  charge(id, owner, GRAPH_OVERHEAD + length_of(key('graph', id), 'summary'))
  charge(blob, owner, length_of(blob, 'data'))
end

local function bytes_of(owner)
  return tonumber(call('HGET', key('usage'), owner) or 0)
end
