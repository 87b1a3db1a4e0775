-- The files of the packages below, and the bundles that the journal may have to put back.
CREATE TABLE deployment_content (
  sha256 TEXT PRIMARY KEY,
  bytes BLOB NOT NULL
) STRICT;

-- Each is whole: what a fix package left out has been filled in from its target.
CREATE TABLE deployment_packages (
  name TEXT NOT NULL,
  slot TEXT NOT NULL CHECK (slot IN ('current', 'previous')),
  json TEXT NOT NULL,
  PRIMARY KEY (name, slot)
) STRICT;

-- The one deployment that has begun and not ended.
CREATE TABLE deployment_journal (
  id INTEGER PRIMARY KEY CHECK (id = 1),
  json TEXT NOT NULL
) STRICT;

-- Committed deployments of which some resource processor has not confirmed its part.
CREATE TABLE deployment_debts (
  name TEXT PRIMARY KEY,
  json TEXT NOT NULL
) STRICT;

CREATE TABLE deployment_history (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  name TEXT NOT NULL,
  json TEXT NOT NULL
) STRICT;

CREATE INDEX deployment_history_by_name ON deployment_history (name, id);
