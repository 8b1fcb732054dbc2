-- The API's operations that change the store. Each is safe to repeat after a lost reply.

local function owns_graph(owner, id)
  local graph = read(key('graph', id), 'owner', 'removed', 'blob')
  return graph.owner == owner and not graph.removed and call('EXISTS', graph.blob or '') == 1
end

-- The bytes that a new graph would add. An owner's equal graphs share one blob.
local function bytes_of_new(owner, summary, digest, data)
  local is_shared = call('EXISTS', key('blob', owner, digest)) == 1
  return GRAPH_OVERHEAD + #summary + (is_shared and 0 or #data)
end

-- The `Admission` of store.py that refuses these further bytes, or nil. A limit of 0 is none.
local function refusal_of_bytes(owner, bytes, limit)
  limit = tonumber(limit)
  if limit > 0 and bytes_of(owner) + bytes > limit then
    return bytes > limit and 'too_large' or 'owner_store_full'
  end
end

local function write_graph(owner, id, summary, digest, data)
  local blob = key('blob', owner, digest)
  call('HSETNX', blob, 'data', data)
  call('HINCRBY', blob, 'graphs', 1)
  call('HSET', key('graph', id), 'format', FORMAT, 'owner', owner, 'summary', summary,
    'blob', blob, 'live', 0)
  call('ZADD', key('graphs'), now, id)
  list_graph(id, owner, now_in_microseconds)
  charge_graph(id, owner, blob)
end

-- Store a graph, and return an `Admission`.
function operations.add_graph(owner, max_bytes, id, summary, digest, data)
  if call('EXISTS', key('graph', id)) == 1 then -- The upload is repeated, maybe after a deletion.
    call('HDEL', key('graph', id), 'removed')
    call('ZADD', key('graphs'), now, id)
    list_graph(id, owner, now_in_microseconds)
    return 'accepted'
  end
  local refusal = refusal_of_bytes(owner, bytes_of_new(owner, summary, digest, data), max_bytes)
  if refusal then return refusal end
  write_graph(owner, id, summary, digest, data)
  return 'accepted'
end

function operations.delete_graph(owner, id)
  local graph = read(key('graph', id), 'owner', 'removed')
  if graph.owner ~= owner or graph.removed then return false end
  remove_graph(id)
  return true
end

local PROGRESS = {'summary', 'result', 'proof'}

-- Start a job with what the job that it resumes has found.
local function inherit_progress(job, resumed_from)
  local stopped = read(key('job', resumed_from), 'format', unpack(PROGRESS))
  call('HSET', job.key, 'resumed_from', resumed_from, 'format', stopped.format or 1)
  for _, name in ipairs(PROGRESS) do
    if stopped[name] then call('HSET', job.key, name, stopped[name]) end
  end
end

-- Write a job, its graph and its queue entry. An empty `data` means that the graph is stored
-- already, and `resumed_from` is empty unless the job goes on from another. Returns an `Admission`,
-- and the job unless it was refused. `room` is that of job_reply.
function operations.submit(owner, id, name, options, webhook_url, priority, idempotency, fingerprint,
                           resumed_from, room, max_queued, max_queued_of_owner, max_bytes,
                           graph_id, summary, digest, data)
  local job = {id = id, key = key('job', id), owner = owner, priority = priority, graph_id = graph_id}
  if call('EXISTS', job.key) == 1 then return {'accepted', (job_reply(id, true, room))} end
  local claim = key('idempotency', owner, idempotency)
  local earlier = read(claim, 'job', 'fingerprint')
  if earlier.job and read_job(earlier.job).status then
    if earlier.fingerprint ~= fingerprint then return {'key_reused'} end
    return {'repeated', (job_reply(earlier.job, true, room))}
  end

  local is_new_graph, resumes = data ~= '', resumed_from ~= ''
  if resumes then
    local stopped = read_job(resumed_from)
    if stopped.owner ~= owner then return {'no_job'} end
    if is_live(stopped) then return {'not_ended'} end
  end
  if not is_new_graph and not owns_graph(owner, graph_id) then return {'no_graph'} end
  if max_queued_of_owner ~= '0' and jobs_of(owner, 'queued') >= tonumber(max_queued_of_owner) then
    return {'owner_queue_full'}
  end
  if call('SCARD', key('queued')) >= tonumber(max_queued) then return {'queue_full'} end
  local bytes = JOB_OVERHEAD + #name + #options + #webhook_url + #summary
  if is_new_graph then bytes = bytes + bytes_of_new(owner, summary, digest, data) end
  if resumes then bytes = bytes + length_of(key('job', resumed_from), unpack(PROGRESS)) end
  local refusal = refusal_of_bytes(owner, bytes, max_bytes)
  if refusal then return {refusal} end

  local graph = key('graph', graph_id)
  if is_new_graph then write_graph(owner, graph_id, summary, digest, data) end
  local only_job = is_new_graph and id or '' -- See leave_graph.
  local family = resumes and read(graph, 'only_job').only_job or ''
  if family ~= '' then only_job = family .. ' ' .. id end
  call('HSET', graph, 'only_job', only_job)
  call('HINCRBY', graph, 'live', 1)

  job.number = call('HINCRBY', key('metrics'), 'submitted', 1)
  call('HSET', job.key, 'format', FORMAT, 'id', id, 'owner', owner, 'number', job.number,
    'name', name, 'options', options, 'webhook_url', webhook_url, 'priority', priority,
    'idempotency', idempotency, 'graph_id', graph_id, 'graph', call('HGET', graph, 'summary'),
    'created_at', now, 'attempts', 0)
  if resumes then inherit_progress(job, resumed_from) end
  call('ZADD', key('jobs', owner), job.number, id)
  if idempotency ~= '' then call('HSET', claim, 'job', id, 'fingerprint', fingerprint) end
  charge_job(job)
  enqueue(job, 'RPUSH')
  return {'accepted', (job_reply(id, true, room))}
end

-- End a queued job. A running one is only asked to stop, so that it can save its last clique,
-- unless `force` is set.
function operations.cancel(owner, id, force)
  local job = read_job(id)
  if job.owner ~= owner or not is_live(job) then return end
  if job.status == 'queued' or force == '1' then return end_job(job, 'cancelled', 'cancelled') end
  call('HSET', job.key, 'cancel', 1)
end

function operations.delete_job(owner, id)
  local job = read_job(id)
  if job.owner ~= owner then return false end
  remove_job(job)
  return true
end

-- Return the jobs whose webhook is due. Each is due again after `hold_ms`, in case the caller dies.
function operations.take_webhooks(limit, hold_ms, room)
  local taken = {}
  for _, id in ipairs(call('ZRANGE', key('webhooks'), 0, now, 'BYSCORE', 'LIMIT', 0, limit)) do
    local job = read_job(id)
    if job.status then
      call('ZADD', key('webhooks'), now + hold_ms, id)
      call('HINCRBY', job.key, 'webhook_tries', 1)
      table.insert(taken, (job_reply(id, true, room)))
    else
      remove_job(job)
    end
  end
  return taken
end

-- Count a call's outcome, and schedule the next call if there is to be one.
function operations.settle_webhook(id, outcome, delay_ms)
  count('webhook_calls:' .. outcome)
  if outcome == 'retried' then return call('ZADD', key('webhooks'), 'XX', now + delay_ms, id) end
  call('ZREM', key('webhooks'), id)
end
