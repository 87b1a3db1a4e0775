-- The documents, such as wires and configurations, that a deployment package has made.
-- The name of this file sorts after framework.sql, whose table the trigger needs.
CREATE TABLE deployment_owners (
  collection TEXT NOT NULL,
  key TEXT NOT NULL,
  package TEXT NOT NULL,
  resource TEXT NOT NULL,
  -- Digests of what the resource said and of what was stored. Both are null until it has been stored.
  declared TEXT,
  applied TEXT,
  PRIMARY KEY (collection, key)
) STRICT;

-- What an operator deletes and makes again is the operator's.
CREATE TRIGGER deployment_owners_follow_documents AFTER DELETE ON documents BEGIN
  DELETE FROM deployment_owners WHERE collection = OLD.collection AND key = OLD.key;
END;
