-- The columns that follow `accepted` are those of schemas.properties.PROPERTIES.
CREATE VIEW results AS
SELECT t.test_id, t.file_name, t.sample_id, t.project, t.lab, t.boring, t.depth_top, t.depth_unit,
    t.qc_status, t.accepted, unnest(json_transform(v.properties, '{{property_types}}'))
FROM tests t JOIN _sievehouse.verdicts v USING (test_id);

-- As gradation.curve reads a curve: sizes within 2.1 % are one sieve (0.074 and 0.075 mm), and
-- beyond its ends it is known only where it has reached 100 or 0.
-- The inner columns are renamed so that a caller's `test_id` or `size_mm` cannot bind to them.
CREATE OR REPLACE MACRO percent_passing_at(of_test_id, at_size_mm) AS (
    SELECT CASE
        WHEN abs(_nearest_mm - at_size_mm) <= 0.021 * least(_nearest_mm, at_size_mm)
            THEN _nearest_percent
        WHEN _coarser_mm IS NULL THEN CASE WHEN abs(_finer_percent - 100) < 1e-9 THEN 100 END
        WHEN _finer_mm IS NULL THEN CASE WHEN abs(_coarser_percent) < 1e-9 THEN 0 END
        ELSE _finer_percent + (_coarser_percent - _finer_percent)
            * ln(at_size_mm / _finer_mm) / ln(_coarser_mm / _finer_mm) END
    FROM (
        SELECT arg_min(_mm, abs(_mm - at_size_mm)) AS _nearest_mm,
            arg_min(_percent, abs(_mm - at_size_mm)) AS _nearest_percent,
            max(_mm) FILTER (_mm <= at_size_mm) AS _finer_mm,
            arg_max(_percent, _mm) FILTER (_mm <= at_size_mm) AS _finer_percent,
            min(_mm) FILTER (_mm >= at_size_mm) AS _coarser_mm,
            arg_min(_percent, _mm) FILTER (_mm >= at_size_mm) AS _coarser_percent
        FROM (
            SELECT test_id AS _id, size_mm AS _mm, percent_passing AS _percent
            FROM _sievehouse.points
        )
        WHERE _id = of_test_id AND _percent IS NOT NULL
    )
);
