CREATE VIEW _sievehouse.current_tests AS
SELECT t.test_id, t.content_id, h.deliverable_id, h.file_name, h.path, t.test_number, t.test_key,
    t.place, t.readings_digest, h.received_at, h.run_id AS first_run_id,
    greatest(h.run_id, c.run_id) AS run_id
FROM _sievehouse.raw_tests t
JOIN _sievehouse.holders h USING (content_id)
JOIN _sievehouse.contents c USING (content_id);

-- A decision on a cell rests on that cell alone. One on a test, or one that supplies a reading
-- which the file lacks, has no place and rests on all the readings.
CREATE VIEW _sievehouse.decision_states AS
WITH judged AS (
    SELECT d.*,
        d.decision_id < max(d.decision_id) OVER (PARTITION BY d.test_id, d.reading_path) AS is_old,
        CASE
            WHEN d.content_id NOT IN (SELECT content_id FROM _sievehouse.holders)
                THEN 'the lab sent a new version of the file'
            WHEN t.test_id IS NULL THEN 'the file was read again and this test was not found'
            WHEN d.place IS NULL AND d.readings_digest <> t.readings_digest
                THEN 'the file was read again and its readings changed'
            WHEN d.reading_path IS NOT NULL AND (
                r.delivered_text IS DISTINCT FROM d.delivered_text
                OR r.delivered_value IS DISTINCT FROM d.delivered_value
                OR r.place IS DISTINCT FROM d.place
            ) THEN 'the file was read again and this reading is now '
                || coalesce('"' || r.delivered_text || '" at ' || r.place, 'missing')
        END AS change
    FROM _sievehouse.decision_log d
    LEFT JOIN _sievehouse.raw_tests t ON t.test_id = d.test_id
    LEFT JOIN _sievehouse.raw_readings r ON r.test_id = d.test_id AND r.reading_path = d.reading_path
)
SELECT * EXCLUDE (is_old, change),
    CASE WHEN is_old THEN 'superseded' WHEN change IS NULL THEN 'active' ELSE 'lapsed' END AS state,
    CASE WHEN NOT is_old THEN change END AS lapse_reason
FROM judged;

-- The test that took the place of one whose decision lapsed says so. It is held where the lapse
-- could let through what the reviewer had stopped: a rejection or correction, and no new numbers
-- from the lab.
CREATE VIEW _sievehouse.lapse_flags AS
WITH last_decisions AS (
    SELECT test_id, max(decision_id) AS decision_id FROM _sievehouse.decision_log GROUP BY test_id
), lapsed AS (
    SELECT * FROM _sievehouse.decision_states WHERE state = 'lapsed'
), heirs AS (
    SELECT d.decision_id, t.test_id, true AS is_same
    FROM lapsed d JOIN _sievehouse.current_tests t USING (test_id)
    UNION ALL
    SELECT d.decision_id, t.test_id, t.readings_digest = d.readings_digest
    FROM lapsed d
    JOIN _sievehouse.current_tests t USING (path)
    JOIN _sievehouse.verdicts v ON v.test_id = t.test_id
    WHERE d.test_id NOT IN (SELECT test_id FROM _sievehouse.current_tests)
        AND (t.readings_digest = d.readings_digest OR v.sample_id = d.sample_id
            OR (d.sample_id IS NULL AND t.test_key = d.test_key))
)
SELECT h.test_id, 'decision_lapsed' AS rule,
    CASE WHEN h.is_same AND d.kind IN ('reject', 'correct')
        AND coalesce(l.decision_id, 0) <= (SELECT max(decision_id) FROM lapsed WHERE test_id = d.test_id)
        THEN 'review' ELSE 'info' END AS severity,
    concat_ws(' ', 'The decision by', d.reviewer, 'to', d.kind, coalesce(d.reading_path, 'this test'),
        'as ' || d.corrected_text, '(' || d.reason || ') lapsed:', d.lapse_reason || '.') AS message,
    'Look at the test as it now stands, and decide again if there is still cause.' AS action,
    d.place, list_filter([d.reading_path], lambda p: p IS NOT NULL) AS reading_paths
FROM heirs h
JOIN lapsed d USING (decision_id)
LEFT JOIN last_decisions l ON l.test_id = h.test_id;

CREATE VIEW decisions AS
SELECT decision_id, decided_at, reviewer, kind, reason, state, lapse_reason, test_id, path,
    sample_id, flagged_rules, reading_path, place, delivered_text, delivered_value, corrected_text,
    corrected_value
FROM _sievehouse.decision_states;
