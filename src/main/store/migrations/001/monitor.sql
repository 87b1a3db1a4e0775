-- Times are milliseconds since 1970.
CREATE TABLE monitor_series (
  -- Never used twice, since chunks may outlast their series for a while.
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  -- `pid/name`, or `pid/name:rate` for a counter's rise per second.
  name TEXT NOT NULL UNIQUE,
  saved INTEGER NOT NULL
) STRICT;

-- Thirty buckets of `step` milliseconds each, from `start`, which is a multiple of their span.
CREATE TABLE monitor_chunks (
  step INTEGER NOT NULL,
  start INTEGER NOT NULL,
  series INTEGER NOT NULL,
  -- A MessagePack array with an entry for each bucket: nil for a gap, [count, min, max, mean, last],
  -- or a bare number for one sample a second, all of that value.
  data BLOB NOT NULL,
  -- Time comes first, so that writing and expiring each touch neighbouring pages.
  UNIQUE (step, start, series)
) STRICT;

-- The times in which a string or a boolean had one value. What no row covers is a gap.
CREATE TABLE monitor_states (
  series INTEGER NOT NULL,
  since INTEGER NOT NULL,
  until INTEGER NOT NULL,
  -- As JSON.
  value TEXT NOT NULL,
  PRIMARY KEY (series, since)
) STRICT, WITHOUT ROWID;

CREATE INDEX monitor_states_by_end ON monitor_states (until);
