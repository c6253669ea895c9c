CREATE VIEW _sievehouse.current_deliveries AS
SELECT * FROM _sievehouse.deliveries
QUALIFY version = max(version) OVER (PARTITION BY path);

-- Of the current files with the same bytes, the first to come holds the tests.
-- Within a run the shorter name wins, so `a.xlsx` is the original of `a - Copy.xlsx`.
CREATE VIEW _sievehouse.holders AS
SELECT * FROM _sievehouse.current_deliveries
QUALIFY row_number() OVER (PARTITION BY content_id ORDER BY run_id, length(file_name), path) = 1;

CREATE VIEW deliverable_versions AS
WITH versions AS (
    SELECT *, version = max(version) OVER (PARTITION BY path) AS is_current
    FROM _sievehouse.deliveries
), counts AS (
    SELECT content_id, count(*) AS test_count FROM _sievehouse.raw_tests GROUP BY content_id
), joined AS (
    SELECT v.*, c.status, c.message, c.format, c.profile, c.explanation,
        greatest(v.run_id, c.run_id) AS last_run_id,
        coalesce(n.test_count, 0) AS test_count,
        CASE WHEN v.is_current AND h.deliverable_id <> v.deliverable_id THEN h.path END AS original
    FROM versions v
    JOIN _sievehouse.contents c USING (content_id)
    LEFT JOIN _sievehouse.holders h USING (content_id)
    LEFT JOIN counts n USING (content_id)
)
SELECT deliverable_id, file_name, path, sha256,
    CASE WHEN original IS NULL OR status IN ('skipped', 'rejected') THEN status
        ELSE 'duplicate' END AS status,
    CASE WHEN original IS NULL THEN message
        WHEN status IN ('skipped', 'rejected') THEN 'Same bytes as ' || original || ': ' || message
        ELSE 'Same bytes as ' || original END AS message,
    version, is_current, format, profile,
    CASE WHEN original IS NULL THEN test_count ELSE 0 END AS test_count,
    size_bytes, received_at, last_run_id AS run_id, explanation
FROM joined;

CREATE VIEW deliverables AS
SELECT * EXCLUDE (is_current) FROM deliverable_versions WHERE is_current;

CREATE VIEW unread_tables AS
SELECT h.deliverable_id, h.file_name, u.place, u.reason
FROM _sievehouse.unread u JOIN _sievehouse.holders h USING (content_id);
