CREATE VIEW _sievehouse.all_flags AS
SELECT * EXCLUDE (origin) FROM _sievehouse.flags
UNION ALL BY NAME
SELECT * FROM _sievehouse.lapse_flags;

CREATE VIEW tests AS
WITH flagged AS (
    SELECT test_id,
        CASE WHEN bool_or(severity = 'review') THEN 'review'
            WHEN bool_or(severity = 'fail') THEN 'fail' ELSE 'warn' END AS qc_status,
        coalesce(list(rule) FILTER (severity <> 'warn'), []) AS blocking_rules
    FROM _sievehouse.all_flags WHERE severity <> 'info' GROUP BY test_id
), decided AS (
    SELECT t.*, coalesce(f.qc_status, 'pass') AS qc_status,
        -- An acceptance covers the rules that had fired when it was made, and no new one.
        CASE WHEN d.kind = 'reject' THEN 'rejected'
            WHEN d.kind = 'accept' AND list_has_all(d.flagged_rules, coalesce(f.blocking_rules, []))
                THEN 'accepted' END AS decision,
        v.content_key
    FROM _sievehouse.current_tests t
    JOIN _sievehouse.verdicts v USING (test_id)
    LEFT JOIN flagged f USING (test_id)
    LEFT JOIN (
        SELECT * FROM _sievehouse.decision_states WHERE state = 'active' AND reading_path IS NULL
    ) d USING (test_id)
), eligible AS (
    -- Rejecting one delivery of a test rejects the others, unless one is accepted by name.
    SELECT *, coalesce(decision = 'accepted', false) OR (
        qc_status IN ('pass', 'warn')
        AND count(*) FILTER (decision = 'rejected') OVER (PARTITION BY content_key) = 0
    ) AS is_eligible
    FROM decided
), counted AS (
    SELECT *, first_value(test_id) OVER (
        PARTITION BY content_key
        ORDER BY is_eligible DESC, qc_status = 'review', first_run_id, path, test_number
    ) AS counted_test_id
    FROM eligible
)
SELECT t.test_id, t.deliverable_id, t.file_name, v.sample_id, t.qc_status, t.decision,
    t.is_eligible AND t.counted_test_id = t.test_id AS accepted,
    nullif(t.counted_test_id, t.test_id) AS duplicate_of,
    v.* EXCLUDE (test_id, sample_id, qc_status, sample_key, content_key, properties, id_parts,
        settings_id, verdict_run_id),
    v.id_parts::JSON AS id_parts,
    t.path, t.test_number, t.place, t.received_at, t.run_id, v.settings_id, v.verdict_run_id
FROM counted t JOIN _sievehouse.verdicts v USING (test_id);

CREATE VIEW _sievehouse.test_names AS
SELECT t.test_id, t.file_name, v.sample_id
FROM _sievehouse.current_tests t JOIN _sievehouse.verdicts v USING (test_id);

CREATE VIEW gradation AS
SELECT * FROM _sievehouse.test_names JOIN _sievehouse.points USING (test_id);

CREATE VIEW closure AS
SELECT * FROM _sievehouse.test_names JOIN _sievehouse.closures USING (test_id);

CREATE VIEW qc_flags AS
SELECT * FROM _sievehouse.test_names JOIN _sievehouse.all_flags USING (test_id);

CREATE VIEW envelopes AS
SELECT * FROM _sievehouse.test_names JOIN _sievehouse.bands USING (test_id);

-- A correction may supply a reading that the file lacks, hence the full join.
CREATE VIEW readings AS
WITH merged AS (
    SELECT test_id, reading_path, r.* EXCLUDE (test_id, reading_path),
        d.kind, d.corrected_text, d.corrected_value
    FROM _sievehouse.raw_readings r
    FULL JOIN (
        SELECT * FROM _sievehouse.decision_states WHERE state = 'active' AND reading_path IS NOT NULL
    ) d USING (test_id, reading_path)
)
SELECT n.*, m.reading_path,
    CASE WHEN m.kind = 'correct' THEN m.corrected_value ELSE m.delivered_value END AS value,
    m.* EXCLUDE (test_id, reading_path)
FROM _sievehouse.test_names n JOIN merged m USING (test_id);

CREATE VIEW test_versions AS
SELECT t.test_id, d.deliverable_id, d.file_name, d.path, d.version,
    d.deliverable_id IN (SELECT deliverable_id FROM _sievehouse.current_deliveries) AS is_current,
    v.sample_id, v.qc_status, t.place, t.raw_test::JSON AS raw_test
FROM _sievehouse.raw_tests t
JOIN _sievehouse.deliveries d USING (content_id)
JOIN _sievehouse.verdicts v USING (test_id);

CREATE VIEW gradation_versions AS
SELECT t.test_id, t.deliverable_id, t.file_name, t.version, t.is_current, t.sample_id,
    p.* EXCLUDE (test_id)
FROM test_versions t JOIN _sievehouse.points p USING (test_id);
