# For a Prefect work pool: set the pool, the schedule and the settings file, then `prefect deploy`.
# The pool's worker runs where Sievehouse is installed, and can reach the inbox and the warehouse.
name: sievehouse
pull: []

deployments:
  - name: nightly
    entrypoint: pipelines.flows.nightly.ingest
    parameters:
      settings_file: /etc/sievehouse/sievehouse.toml
    schedules:
      - cron: "0 2 * * *"
        timezone: UTC
    concurrency_limit: 1
    work_pool:
      name: sievehouse
