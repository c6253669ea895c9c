-- The columns that follow `accepted` are those of schemas.properties.PROPERTIES.
CREATE VIEW results AS
SELECT t.test_id, t.file_name, t.sample_id, t.project, t.lab, t.boring, t.depth_top, t.depth_unit,
    t.qc_status, t.accepted, unnest(json_transform(v.properties, '{{property_types}}'))
FROM tests t JOIN _sievehouse.verdicts v USING (test_id);

-- The inner columns are renamed so that a caller's `test_id` or `size_mm` cannot bind to them.
CREATE OR REPLACE MACRO percent_passing_at(of_test_id, at_size_mm) AS (
    SELECT CASE WHEN _coarser_mm = _finer_mm THEN _finer_percent
        ELSE _finer_percent + (_coarser_percent - _finer_percent)
            * ln(at_size_mm / _finer_mm) / ln(_coarser_mm / _finer_mm) END
    FROM (
        SELECT max(_mm) FILTER (_mm <= at_size_mm) AS _finer_mm,
            arg_max(_percent, _mm) FILTER (_mm <= at_size_mm) AS _finer_percent,
            min(_mm) FILTER (_mm >= at_size_mm) AS _coarser_mm,
            arg_min(_percent, _mm) FILTER (_mm >= at_size_mm) AS _coarser_percent
        FROM (SELECT test_id AS _id, size_mm AS _mm, percent_passing AS _percent FROM _sievehouse.points)
        WHERE _id = of_test_id AND _percent IS NOT NULL
    )
);
