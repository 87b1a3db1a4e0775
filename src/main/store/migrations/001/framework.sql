CREATE TABLE bundles (
  id INTEGER PRIMARY KEY,
  location TEXT NOT NULL UNIQUE,
  start_level INTEGER NOT NULL,
  autostart TEXT NOT NULL CHECK (autostart IN ('stopped', 'eager', 'declared')),
  flag TEXT,
  form TEXT NOT NULL,
  java INTEGER NOT NULL,
  -- A JSON list of [name, value], so that a boot opens no archive.
  headers TEXT NOT NULL,
  -- Set for a reference: bundle, which has no row in archives.
  path TEXT,
  -- JSON: the verified signers and the local permissions.
  credentials TEXT NOT NULL,
  last_modified INTEGER NOT NULL
) STRICT;

CREATE TABLE archives (
  bundle_id INTEGER PRIMARY KEY REFERENCES bundles (id) ON DELETE CASCADE,
  zip BLOB NOT NULL
) STRICT;

CREATE TABLE documents (
  collection TEXT NOT NULL,
  key TEXT NOT NULL,
  json TEXT NOT NULL,
  PRIMARY KEY (collection, key)
) STRICT;

CREATE TABLE compiled_modules (
  key TEXT NOT NULL UNIQUE,
  compiled TEXT NOT NULL,
  -- An update replaces the bundle's row, and so drops its old code. Null for the sandbox's own modules.
  bundle_id INTEGER REFERENCES bundles (id) ON DELETE CASCADE
) STRICT;

CREATE INDEX compiled_modules_by_bundle ON compiled_modules (bundle_id);
