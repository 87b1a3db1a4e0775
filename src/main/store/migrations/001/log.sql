CREATE TABLE log (
  -- AUTOINCREMENT remembers the highest sequence number when the log is cleared.
  sequence INTEGER PRIMARY KEY AUTOINCREMENT,
  time INTEGER NOT NULL,
  -- 0 is AUDIT, 5 is TRACE.
  severity INTEGER NOT NULL,
  bundle_id INTEGER NOT NULL,
  bundle TEXT NOT NULL,
  logger TEXT NOT NULL,
  message TEXT NOT NULL,
  stack TEXT
) STRICT;
