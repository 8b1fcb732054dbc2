-- The operations that run in the background: recovery from a worker's death, expiry, and the repair
-- of the indexes from the records. The repair also brings a store of an older format up to date.

local OUTAGE_MS = 3000 -- With no upkeep for this long, the store or every process was down.
local REFILL_MS = 4000 -- A stock RQ worker that takes the entries must get to see an empty queue.
local BATCH = 100 -- The most jobs or graphs in one call, since a script blocks the whole store.

-- The first entries of a sorted set whose time has come.
local function due(index, time)
  return call('ZRANGE', key(index), '-inf', time, 'BYSCORE', 'LIMIT', 0, BATCH)
end

-- Note something for the caller's log.
local notes = {}
local function note(event, id)
  table.insert(notes, {event, id})
end

local function remove_if_missing(job)
  if job.status then return end
  remove_job(job)
  note('job record is missing', job.id)
end

-- Give a batch of the queued jobs their places in their owners' lines and in RQ's queue. The
-- batches go round all of them. Returns whether RQ's queue is being filled again, which is urgent.
local function repair_queue(service)
  local cursor, is_refilling = service.queue_cursor or '0', service.refilling == '1'
  local lost = call('SCARD', key('queued')) - rq.queue_length()
  if lost ~= 0 and not is_refilling and math.abs(now - (service.emptied_at or 0)) > REFILL_MS then
    if lost > 0 then note('lost queue entries restored', '') end
    rq.empty_queue()
    call('HSET', key('service'), 'emptied_at', now)
    cursor, is_refilling = '0', true
  end
  local batch, has_joined = call('SSCAN', key('queued'), cursor, 'COUNT', BATCH), false
  for _, id in ipairs(batch[2]) do
    local job = read_job(id)
    remove_if_missing(job)
    if job.status == 'queued' then
      has_joined = join_line(job) or has_joined
      rq.restore(id)
    else
      call('SREM', key('queued'), id)
    end
  end
  if has_joined then wake_workers() end
  is_refilling = is_refilling and batch[1] ~= '0'
  call('HSET', key('service'), 'format', FORMAT, 'queue_cursor', batch[1],
    'refilling', is_refilling and 1 or 0)
  return is_refilling
end

local function recover_lapsed_jobs()
  for _, id in ipairs(due('leases', now)) do
    local job = read_job(id)
    remove_if_missing(job)
    if job.status == 'running' then
      retry(job, 'lost', 'its worker stopped answering.')
      note('job lost its worker', id)
    else
      call('ZREM', key('leases'), id)
    end
  end
end

-- Record a worker's heartbeat, requeue the jobs whose leases have lapsed, and repair the queue.
-- Every worker calls this each second with its name, and every API with an empty one. Returns
-- whether more is to be done at once.
function operations.upkeep(worker)
  if worker ~= '' then call('ZADD', key('workers'), now, worker) end
  local idle = math.abs(now - (tonumber(call('GET', key('upkeep')) or '') or 0))
  local service = read(key('service'), 'queue_cursor', 'refilling', 'emptied_at')
  if idle < RENEW_MS / 2 and service.refilling ~= '1' then return {false, notes} end
  call('SET', key('upkeep'), now)
  call('ZREMRANGEBYSCORE', key('workers'), '-inf', now - LEASE_MS)
  if idle > OUTAGE_MS then
    -- Nobody could renew a lease meanwhile: give the workers time to come back.
    for _, id in ipairs(call('ZRANGE', key('leases'), 0, -1)) do
      call('ZADD', key('leases'), now + LEASE_MS, id)
    end
  end
  recover_lapsed_jobs()
  return {repair_queue(service), notes}
end

-- Tell the workers how many jobs one owner may have running, where 0 is any number.
function operations.limit_running(limit)
  if call('HGET', key('service'), 'max_running') == limit then return end
  call('HSET', key('service'), 'max_running', limit)
  wake_workers()
end

-- Remove a batch of the jobs and graphs that are past their retention. Returns whether more are.
function operations.expire(retention_ms)
  local jobs = due('ended', now - retention_ms)
  for _, id in ipairs(jobs) do
    local job = read_job(id)
    if job.status then remove_job(job) else remove_if_missing(job) end
  end
  local graphs = due('graphs', now - retention_ms)
  for _, id in ipairs(graphs) do
    if tonumber(read(key('graph', id), 'live').live or 0) <= 0 then
      remove_graph(id)
    else
      call('ZREM', key('graphs'), id) -- It is listed again when a job that needs it ends.
    end
  end
  return {#jobs == BATCH or #graphs == BATCH, notes}
end

-- For each kind of key, how to make the indexes agree with one such key.
local audits = {}

function audits.job(id)
  local job = read_job(id)
  if not job.status then return remove_if_missing(job) end
  call('ZADD', key('jobs', job.owner), job.number, id)
  call('ZADD', key('jobs', job.owner, job.status), job.number, id)
  if job.status == 'queued' then
    if join_line(job) then wake_workers() end
  elseif job.status == 'running' then
    call('ZADD', key('leases'), 'NX', now + LEASE_MS, id)
  else
    call('ZADD', key('ended'), 'NX', job.finished_at or now, id)
  end
  charge_job(job)
end

function audits.graph(id)
  local graph = read(key('graph', id), 'owner', 'blob', 'live', 'removed')
  if not (graph.owner and graph.blob) then return remove_graph(id) end
  if graph.live == '0' then call('ZADD', key('graphs'), 'NX', now, id) end
  if not graph.removed then
    -- A graph of format 1 has no time of upload, so its last use stands in.
    list_graph(id, graph.owner, 1000 * (call('ZSCORE', key('graphs'), id) or now))
  end
  charge_graph(id, graph.owner, graph.blob)
end

-- The lists of an owner's live jobs count against the owner's limits, so none may hold a stray entry.
function audits.jobs(name)
  local status = name:match(':(%a+)$')
  if status ~= 'queued' and status ~= 'running' then return end
  for _, id in ipairs(call('ZRANGE', key('jobs', name), 0, BATCH)) do
    if read_job(id).status ~= status then call('ZREM', key('jobs', name), id) end
  end
end

-- Audit a batch of keys. Returns the cursor of the next batch, which is 0 after the last.
function operations.audit(cursor)
  local batch = call('SCAN', cursor, 'MATCH', key('*'), 'COUNT', BATCH)
  for _, found in ipairs(batch[2]) do
    local kind, name = found:sub(#PREFIX + 1):match('^(%a+):(.+)')
    if audits[kind] then audits[kind](name) end
  end
  return {batch[1], notes}
end
