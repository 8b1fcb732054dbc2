-- The workers' operations.
--
-- An attempt is one run of a job. It holds a lease, which it must keep renewing, and a fencing token.
-- Every write names the token, so an attempt that has been replaced changes nothing.

local MAX_CRASHES = 3
local MAX_LOSSES = 10 -- A lost worker is seldom the job's fault, but a job must end even if it is.
local MAX_EVENTS, MAX_EVENT_BYTES = 100, 2 ^ 18 -- For each job.

-- Save a result and the open proof, of which either may be empty.
local function save_progress(job, summary, result, proof)
  if result ~= '' then
    call('HSET', job.key, 'format', FORMAT, 'summary', summary, 'result', result)
  end
  if proof ~= '' then call('HSET', job.key, 'proof', proof) end
  if result ~= '' or proof ~= '' then charge_job(job) end
end

-- Requeue the job of an interrupted attempt, or fail it if that has happened too often.
-- `kind` is 'stopped' (by a clean shutdown), 'lost' or 'crashed'.
local function retry(job, kind, cause)
  local times = call('HINCRBY', job.key, kind, 1)
  count('attempts_interrupted:' .. kind)
  if job.cancel then
    end_job(job, 'cancelled', 'cancelled')
  elseif times >= (({crashed = MAX_CRASHES, lost = MAX_LOSSES})[kind] or math.huge) then
    local what = kind == 'lost' and 'was interrupted ' or 'crashed '
    end_job(job, 'failed', 'error', '', 'The job ' .. what .. times .. ' times. The last time, ' .. cause)
  else
    enqueue(job, 'LPUSH')
  end
end

-- The first job in an owner's line, or nil. Entries that the records don't bear out are dropped.
local function first_in_line(owner)
  while true do
    local id = call('ZRANGE', key('waiting', owner), 0, 0)[1]
    local job = id and read_job(id)
    if job and job.status == 'queued' then return job end
    leave_line(owner, id or '')
    if not id then return nil end
  end
end

-- The job that starts next, or nil. It is that of the owner with the fewest running jobs, and among
-- equals of the one whose last turn is the longest ago. A job that came after its owner's last turn
-- has not been passed over yet, so it competes as if that owner had none running.
local function next_job(limit)
  local best, best_load, best_turn
  for _, owner in ipairs(call('SMEMBERS', key('owners'))) do
    local running = jobs_of(owner, 'running')
    local job = running < limit and first_in_line(owner)
    if job then
      local turn = tonumber(call('HGET', key('turns'), owner) or 0)
      local load = (job.queued_at or 0) * 1000 > turn and 0 or running
      if not best or load < best_load or (load == best_load and turn < best_turn) or
          (load == best_load and turn == best_turn and job.number + 0 < best.number + 0) then
        best, best_load, best_turn = job, load, turn
      end
    end
  end
  return best
end

local function start_attempt(job, token)
  local waited = math.max(now - (job.queued_at or now), 0)
  set_status(job, 'running')
  observe('wait', waited)
  call('HSET', job.key, 'token', token, 'started_at', now)
  call('HINCRBY', job.key, 'attempts', 1)
  call('HINCRBY', job.key, 'waited', waited)
  call('ZADD', key('leases'), now + LEASE_MS, job.id)
  call('HSET', key('turns'), job.owner, now_in_microseconds)
  call('SET', key('attempt', token), job.id, 'PX', 10 * LEASE_MS)
  rq.start(job.id)
end

-- Start an attempt at the job whose turn it is. A repeat with the same token gives the same job, in
-- case the first answer was lost. `own_limit` is the worker's own limit on an owner's running jobs.
-- Returns 'started' and the job's id; or 'idle' or 'suspended', and the last entry of `work`.
function operations.take(token, own_limit)
  local taken = call('GET', key('attempt', token))
  if taken and read_job(taken).token == token then
    rq.start(taken)
    return {'started', taken}
  end
  local suspended = rq.is_suspended()
  local limit = math.min(max_running(), own_limit == '0' and math.huge or tonumber(own_limit))
  local job = not suspended and next_job(limit)
  if job then
    start_attempt(job, token)
    return {'started', job.id}
  end
  local last = call('XREVRANGE', key('work'), '+', '-', 'COUNT', 1)[1]
  return {suspended and 'suspended' or 'idle', last and last[1] or '0'}
end

-- Keep a result for replay. The larger the results are, the fewer of them are kept.
local function add_event(job, revision, result)
  local kept = math.min(MAX_EVENTS, math.floor(MAX_EVENT_BYTES / #result))
  if kept == 0 then return end
  -- An event is no more than a convenience, so a stream that refuses it does not stop the script.
  redis.pcall('XADD', key('events', job.id), 'MAXLEN', kept, revision .. '-0', 'result', result,
    'attempts', call('HGET', job.key, 'attempts'), 'started_at', job.started_at)
end

-- Renew the lease, and save any progress. Returns whether to go on.
function operations.report(id, token, summary, result, proof)
  local job = read_job(id)
  if job.token ~= token then return 'replaced' end
  if (call('ZSCORE', key('leases'), id) or 0) - now < LEASE_MS - RENEW_MS then
    call('ZADD', key('leases'), now + LEASE_MS, id)
  end
  save_progress(job, summary, result, proof)
  if result ~= '' then add_event(job, announce_change(job), result) end
  return job.cancel and 'cancel' or 'continue'
end

-- End an attempt. `outcome` is a stop reason, or a `kind` of retry. Returns the job's new status.
function operations.finish(id, token, summary, result, proof, outcome, message)
  local job = read_job(id)
  if job.token ~= token then return false end
  save_progress(job, summary, result, proof)
  if outcome == 'optimal' or outcome == 'infeasible' then -- Nothing is left to prove.
    if call('HDEL', job.key, 'proof') == 1 then charge_job(job) end
  end
  if outcome == 'stopped' or outcome == 'lost' or outcome == 'crashed' then
    retry(job, outcome, message)
  elseif outcome == 'error' then
    end_job(job, 'failed', outcome, '', message)
  else
    end_job(job, outcome == 'cancelled' and 'cancelled' or 'done', outcome, message)
  end
  return job.status
end
