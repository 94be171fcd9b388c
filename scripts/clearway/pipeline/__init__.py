"""Config, plan, shards, tables and claims: what the workflow's jobs do."""
