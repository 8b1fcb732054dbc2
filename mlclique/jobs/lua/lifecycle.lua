-- The steps of a job's life, each with every index that it touches.

local EVENTS_KEPT_MS = 10 * 60 * 1000
local CHANGES_KEPT = 500
local STATUSES = {'queued', 'running', 'done', 'cancelled', 'failed'}
local PRIORITY_RANKS = {high = 0, normal = 1, low = 2}

-- Wake the requests that wait for this job, and return its new revision.
local function announce_change(job)
  call('XADD', key('changes'), 'MAXLEN', '~', CHANGES_KEPT, '*', 'job', job.id,
    'ended', is_live(job) and 0 or 1)
  return call('HINCRBY', job.key, 'revision', 1)
end

local function wake_workers()
  call('XADD', key('work'), 'MAXLEN', 1, '*', 'at', now)
end

-- Put a queued job in its owner's line: by priority, and then by order of submission. An interrupted
-- job therefore regains its place. Returns whether it was not in the line yet.
local function join_line(job)
  local place = PRIORITY_RANKS[job.priority or 'normal'] * 2 ^ 40 + job.number
  call('SADD', key('queued'), job.id)
  local added = call('SADD', key('owners'), job.owner)
  return added + call('ZADD', key('waiting', job.owner), place, job.id) > 0
end

local function leave_line(owner, id)
  call('ZREM', key('waiting', owner), id)
  if call('EXISTS', key('waiting', owner)) == 0 then call('SREM', key('owners'), owner) end
end

-- Change the status, and the indexes that depend on it. This ends any running attempt.
local function set_status(job, status)
  if job.status then call('ZREM', key('jobs', job.owner, job.status), job.id) end
  call('ZADD', key('jobs', job.owner, status), job.number, job.id)
  call('HSET', job.key, 'status', status)
  if job.status == 'queued' then
    call('SREM', key('queued'), job.id)
    leave_line(job.owner, job.id)
  elseif job.status == 'running' then
    -- Without its token, the attempt can change nothing.
    call('HDEL', job.key, 'token')
    call('DEL', key('attempt', job.token or ''))
    call('ZREM', key('leases'), job.id)
    -- The owner may have been at the limit on running jobs.
    if call('EXISTS', key('waiting', job.owner)) == 1 then wake_workers() end
  end
  job.status = status
  announce_change(job)
end

-- `push` is RPUSH for the back of RQ's queue, or LPUSH for the front.
local function enqueue(job, push)
  call('HSET', job.key, 'queued_at', now)
  set_status(job, 'queued')
  join_line(job)
  rq.enqueue(job.id, push)
  wake_workers()
end

-- A removed graph is hidden at once. Its bytes stay until no live job needs them.
local function remove_graph(id)
  local graph = read(key('graph', id), 'blob', 'live')
  call('ZREM', key('graphs'), id)
  unlist_graph(id)
  if graph.blob and tonumber(graph.live or 0) > 0 then
    return call('HSET', key('graph', id), 'removed', 1)
  end
  call('DEL', key('graph', id))
  refund(id)
  if not graph.blob then return end
  if tonumber(read(graph.blob, 'graphs').graphs or 0) > 1 then
    return call('HINCRBY', graph.blob, 'graphs', -1)
  end
  call('UNLINK', graph.blob)
  refund(graph.blob)
end

-- Note that a job needs its graph no more.
local function release_graph(id)
  local graph = read(key('graph', id), 'live', 'removed')
  if not graph.live then return end
  call('HSET', key('graph', id), 'live', math.max(graph.live - 1, 0))
  call('ZADD', key('graphs'), now, id)
  if graph.removed then remove_graph(id) end
end

-- Give a live job its final status, schedule its webhook, and release its graph.
local function end_job(job, status, stop_reason, detail, cause)
  if job.status == 'running' then observe('solve', now - (job.started_at or now)) end
  rq.remove(job.id, job.status == 'queued')
  call('HSET', job.key, 'finished_at', now, 'stop_reason', stop_reason,
    'detail', detail or '', 'error', cause or '')
  call('ZADD', key('ended'), now, job.id)
  call('PEXPIRE', key('events', job.id), EVENTS_KEPT_MS)
  if (job.webhook_url or '') ~= '' then call('ZADD', key('webhooks'), now, job.id) end
  count('jobs_ended:' .. stop_reason)
  set_status(job, status)
  release_graph(job.graph_id)
end

-- A graph that was uploaded with a job lasts as long as that job or any that resumes it. Their ids
-- are in `only_job`, which is empty once another job has used the graph.
local function leave_graph(graph_id, job_id)
  local jobs = read(key('graph', graph_id), 'only_job').only_job or ''
  local others, found = jobs:gsub(job_id:gsub('%p', '%%%0') .. ' ?', '')
  if found == 0 then return end
  call('HSET', key('graph', graph_id), 'only_job', others)
  if not others:find('%S') then remove_graph(graph_id) end
end

-- Delete all trace of a job, and the graph that was uploaded for it alone. This also clears up after
-- a job whose record has vanished, as by eviction: its charge tells whose it was.
local function remove_job(job)
  if is_live(job) then end_job(job, 'cancelled', 'cancelled') end
  local _, charged_owner, charged_graph = charge_of(job.id)
  local owner, graph_id = job.owner or charged_owner, job.graph_id or charged_graph
  if call('SREM', key('queued'), job.id) + call('ZREM', key('leases'), job.id) > 0 then
    rq.remove(job.id, true)
    if graph_id then release_graph(graph_id) end
  end
  if graph_id then leave_graph(graph_id, job.id) end
  if owner then
    leave_line(owner, job.id)
    call('ZREM', key('jobs', owner), job.id)
    for _, status in ipairs(STATUSES) do call('ZREM', key('jobs', owner, status), job.id) end
    call('DEL', key('idempotency', owner, job.idempotency or ''))
  end
  call('ZREM', key('ended'), job.id)
  call('ZREM', key('webhooks'), job.id)
  call('UNLINK', job.key, key('events', job.id))
  refund(job.id)
end
