-- The store's keys, and the helpers that the other files share.
--
-- schema.py joins the files into one script. ARGV[1] names an entry of `operations`, and Redis runs
-- it as one atomic change. Times are milliseconds on the store's clock, which is the only clock
-- that all processes share. A job is "live" while it is queued or running.
--
-- The records are the truth. The indexes follow from them, and upkeep.lua repairs those that don't.
--
--   job:ID            hash    a job's record
--   graph:ID          hash    a graph's record: its summary, and how many live jobs need it
--   blob:OWNER:HASH   hash    a graph's bytes, and the number of graphs that share them
--   events:ID         stream  a job's recent results, for server-sent events
--   idempotency:...   hash    the job and the request behind an Idempotency-Key
--
--   jobs:OWNER[:S]    zset    an owner's jobs (with status S), by order of submission
--   queued            set     all queued jobs
--   waiting:OWNER     zset    an owner's queued jobs, in the order in which they will start
--   owners            set     the owners who have queued jobs
--   leases            zset    running jobs, by when their lease lapses
--   ended             zset    ended jobs, by when they ended
--   graphs            zset    graphs, by their last use
--   graphs:OWNER      zset    an owner's graphs, by order of upload
--   webhooks          zset    ended jobs, by when to call their webhook next
--   charges           hash    for each job, graph and blob: its bytes, its owner and a job's graph
--   usage             hash    the sum of each owner's charges
--
--   turns             hash    when a job of each owner last started, in microseconds
--   attempt:TOKEN     string  the job that a worker has just taken with this token
--   workers           zset    workers, by their last heartbeat
--   metrics           hash    counters and histograms
--   service           hash    the store's format, the limit on running jobs, the repair's place
--   upkeep            string  when the upkeep last ran
--   changes           stream  the id of each job that changes, which wakes the API's requests
--   work              stream  an entry whenever a job may be ready to start, which wakes workers
--
-- The last two are streams and not channels, since Redis 7 gives a new user no channels.

local operations = {}
local call = redis.call
local clock = call('TIME')
local now = clock[1] * 1000 + math.floor(clock[2] / 1000)
local now_in_microseconds = clock[1] * 1000000 + clock[2]

local LEASE_MS, RENEW_MS = 7000, 1000

local function key(...)
  return PREFIX .. table.concat({...}, ':')
end

-- Read the named fields of a hash into a table. A missing field is false, and a key of another type
-- counts as missing.
local function read(hash, ...)
  local names, values, record = {...}, redis.pcall('HMGET', hash, ...), {}
  for index, name in ipairs(names) do record[name] = values[index] or false end
  return record
end

-- Read the small fields of a job. Its status is false if its record is missing or is a remnant.
local function read_job(id)
  local job = read(key('job', id), 'owner', 'number', 'status', 'token', 'graph_id', 'cancel',
    'priority', 'started_at', 'queued_at', 'finished_at', 'webhook_url', 'idempotency')
  job.id, job.key = id, key('job', id)
  if not (job.status and job.owner and job.number and job.graph_id) then
    job.status, job.owner, job.token = false, false, false
  end
  return job
end

local function is_live(job)
  return job.status == 'queued' or job.status == 'running'
end

-- The total length of these fields of a hash.
local function length_of(hash, ...)
  local length = 0
  for _, name in ipairs({...}) do length = length + call('HSTRLEN', hash, name) end
  return length
end

local function count(name)
  call('HINCRBY', key('metrics'), name, 1)
end

-- Add a duration to a histogram.
local function observe(name, milliseconds)
  local seconds, bucket = math.max(milliseconds, 0) / 1000, '+Inf'
  for _, bound in ipairs(BUCKETS) do
    if seconds <= tonumber(bound) then bucket = bound break end
  end
  count(name .. ':' .. bucket)
  call('HINCRBYFLOAT', key('metrics'), name .. ':sum', seconds)
end
