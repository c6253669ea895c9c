-- What `sievehouse flags` and the end of a run list.
CREATE VIEW _sievehouse.attention AS
SELECT f.severity, t.file_name, t.sample_id, f.rule, f.message, f.action, f.place, t.test_id,
    t.qc_status, t.decision, t.lab, t.project, t.path, t.deliverable_id, t.run_id, t.test_number
FROM tests t JOIN _sievehouse.all_flags f USING (test_id)
UNION ALL BY NAME
SELECT 'review' AS severity, d.file_name, u.reason AS message, u.place, d.path, deliverable_id,
    d.run_id
FROM unread_tables u JOIN deliverables d USING (deliverable_id)
UNION ALL BY NAME
SELECT status AS severity, file_name, message, path, deliverable_id, run_id
FROM deliverables
WHERE status = 'rejected'
    OR (status = 'review' AND deliverable_id NOT IN (SELECT deliverable_id FROM unread_tables));
