CREATE VIEW accepted_curves AS
SELECT t.test_id, t.file_name, t.sample_id, t.specimen, t.project, t.lab, t.boring, t.depth_top,
    t.depth_base, t.depth_unit, t.tested_on, t.qc_status, t.decision,
    p.size_mm, p.percent_passing, p.reported_percent_passing, p.method, p.recomputed
FROM tests t JOIN _sievehouse.points p USING (test_id)
WHERE t.accepted AND p.percent_passing IS NOT NULL;

-- A test held for review is left out: its failure may be our misreading.
CREATE VIEW failed_qc AS
SELECT t.test_id, t.deliverable_id, t.file_name, t.sample_id, t.project, t.lab, t.tested_on,
    t.decision, t.duplicate_of, f.rule, f.message, f.action, f.place, f.reading_paths
FROM tests t JOIN _sievehouse.all_flags f USING (test_id)
WHERE t.qc_status = 'fail' AND f.severity = 'fail';

CREATE VIEW review_queue AS
SELECT 'test' AS item, t.deliverable_id, t.file_name, t.test_id, t.sample_id, t.project, t.lab,
    f.rule, f.message, f.action, f.place, f.reading_paths, t.received_at
FROM tests t JOIN _sievehouse.all_flags f USING (test_id)
WHERE f.severity = 'review' AND t.decision IS NULL
UNION ALL BY NAME
SELECT 'table' AS item, deliverable_id, u.file_name, u.reason AS message, u.place, d.received_at
FROM unread_tables u JOIN deliverables d USING (deliverable_id)
UNION ALL BY NAME
SELECT 'file' AS item, deliverable_id, file_name, message, received_at
FROM deliverables
WHERE status = 'review' AND deliverable_id NOT IN (SELECT deliverable_id FROM unread_tables);

CREATE VIEW lab_failure_rates AS
SELECT lab, date_trunc('month', coalesce(tested_on, received_at))::DATE AS month,
    count(*) AS test_count,
    count(*) FILTER (qc_status = 'fail') AS tests_fail,
    count(*) FILTER (qc_status = 'review') AS tests_review,
    100 * tests_fail / nullif(test_count - tests_review, 0) AS failure_percent
FROM tests WHERE duplicate_of IS NULL
GROUP BY lab, month;
