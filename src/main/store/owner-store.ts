import type { Claim, Owners } from '../services/deployment/item-processor';
import type { Database } from './database';

const SELECT = 'SELECT collection, key, package, resource, declared, applied FROM deployment_owners';

/** Which deployment package has made which document. Deleting the document ends the claim. */
export class SqliteOwners implements Owners {
  constructor(private readonly database: Database) {}

  get(collection: string, key: string): Claim | undefined {
    return this.database.all<Claim>(`${SELECT} WHERE collection = ? AND key = ?`, collection, key)[0];
  }

  of(packageName: string): Claim[] {
    return this.database.all<Claim>(`${SELECT} WHERE package = ? ORDER BY resource, collection, key`, packageName);
  }

  put(claims: readonly Claim[]): void {
    const insert = 'INSERT OR REPLACE INTO deployment_owners VALUES (?, ?, ?, ?, ?, ?)';
    this.database.transaction(() => {
      for (const { collection, key, resource, declared, applied, package: owner } of claims)
        this.database.run(insert, collection, key, owner, resource, declared, applied);
    });
  }

  release({ collection, key }: Claim): void {
    this.database.run('DELETE FROM deployment_owners WHERE collection = ? AND key = ?', collection, key);
  }
}
