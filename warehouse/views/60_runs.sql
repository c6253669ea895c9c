CREATE VIEW runs AS
SELECT * REPLACE (run_settings::JSON AS run_settings),
    epoch(finished_at - started_at) AS duration_seconds
FROM _sievehouse.runs;

CREATE VIEW qc_settings AS
SELECT settings_id, qc_settings::JSON AS qc_settings FROM _sievehouse.settings;
