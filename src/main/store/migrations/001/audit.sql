CREATE TABLE audit (
  sequence INTEGER PRIMARY KEY AUTOINCREMENT,
  time INTEGER NOT NULL,
  user TEXT,
  transport TEXT NOT NULL,
  action TEXT NOT NULL,
  summary TEXT NOT NULL,
  outcome TEXT NOT NULL,
  reason TEXT,
  count INTEGER NOT NULL,
  -- 1 for what needs no right to change anything. Each kind has its own limit, so these cannot push changes out.
  minor INTEGER NOT NULL
) STRICT;

CREATE INDEX audit_by_kind ON audit (minor, sequence);
