-- RQ's view of our jobs: its record of each live job, its queue, and its list of started jobs.
--
-- This file and rq_adapter.py, which supplies the keys in `RQ`, are all that knows RQ's internals.

local rq = {}

-- A member of RQ's list of started jobs names a job and one execution of it.
local function execution(id)
  return id .. ':attempt'
end

-- The queue is emptied and filled again when entries are lost. A record tells in which of these
-- fillings its job was put in, so that none is put in twice.
local function filling()
  return call('HGET', key('service'), 'filling') or '0'
end

-- Write RQ's record afresh, and drop what a stock RQ worker may have noted about the job.
local function write_record(id, status)
  call('DEL', RQ.job .. id, RQ.results .. id)
  call('ZREM', RQ.failed, id)
  call('HSET', RQ.job .. id, 'data', '["' .. RQ.task .. '",null,["' .. id .. '"],{}]',
    'description', RQ.task .. "('" .. id .. "')", 'origin', RQ.name, 'status', status,
    'timeout', -1, 'filling', filling())
end

-- `push` is RPUSH for the back of the queue, or LPUSH for the front.
function rq.enqueue(id, push)
  write_record(id, 'queued')
  call('ZREM', RQ.started, execution(id))
  call('SADD', RQ.queues, RQ.queue)
  call(push, RQ.queue, id)
end

-- The entry never times out: our lease does that.
function rq.start(id)
  write_record(id, 'started')
  call('LREM', RQ.queue, 1, id)
  call('ZADD', RQ.started, '+inf', execution(id))
end

function rq.remove(id, is_queued)
  if is_queued then call('LREM', RQ.queue, 1, id) end
  call('ZREM', RQ.started, execution(id))
  call('ZREM', RQ.failed, id)
  call('DEL', RQ.job .. id, RQ.results .. id)
end

-- Whether an operator has run `rq suspend`.
function rq.is_suspended()
  return call('EXISTS', RQ.suspended) == 1
end

function rq.queue_length()
  return call('LLEN', RQ.queue)
end

-- Empty the queue, for `rq.restore` to fill it again.
function rq.empty_queue()
  call('UNLINK', RQ.queue, RQ.taken)
  call('HINCRBY', key('service'), 'filling', 1)
end

-- Give a queued job its record, and its entry unless it was put in since the queue was emptied.
function rq.restore(id)
  local record = read(RQ.job .. id, 'status', 'filling')
  if (record.filling or '0') ~= filling() then
    rq.enqueue(id, 'RPUSH')
  elseif record.status ~= 'queued' then
    write_record(id, 'queued')
  end
end
