-- Tables are private: views in `main` are the interface. Columns are described in dictionary.toml.
-- Keys are checked by the audit, not by indexes, which would hold every key in memory.
CREATE SCHEMA _sievehouse;

CREATE TABLE _sievehouse.migrations (
    format_version INTEGER NOT NULL,
    applied_at TIMESTAMP NOT NULL
);

CREATE TABLE _sievehouse.installed_views (
    view_name VARCHAR NOT NULL,
    views_digest VARCHAR NOT NULL
);

CREATE TABLE _sievehouse.settings (
    settings_id VARCHAR NOT NULL,
    qc_settings VARCHAR NOT NULL
);

CREATE TABLE _sievehouse.runs (
    run_id INTEGER NOT NULL,
    command VARCHAR NOT NULL,
    started_at TIMESTAMP NOT NULL,
    finished_at TIMESTAMP NOT NULL,
    program_version VARCHAR NOT NULL,
    settings_id VARCHAR NOT NULL,
    run_settings VARCHAR NOT NULL,
    paths VARCHAR[] NOT NULL,
    files_unchanged INTEGER NOT NULL,
    files_waiting INTEGER NOT NULL,
    files_loaded INTEGER NOT NULL,
    files_no_data INTEGER NOT NULL,
    files_review INTEGER NOT NULL,
    files_duplicate INTEGER NOT NULL,
    files_skipped INTEGER NOT NULL,
    files_rejected INTEGER NOT NULL,
    tests_pass INTEGER NOT NULL,
    tests_warn INTEGER NOT NULL,
    tests_fail INTEGER NOT NULL,
    tests_review INTEGER NOT NULL
);

-- What came: one row for each version of each path.
CREATE TABLE _sievehouse.deliveries (
    deliverable_id VARCHAR NOT NULL,
    path VARCHAR NOT NULL,
    version INTEGER NOT NULL,
    file_name VARCHAR NOT NULL,
    content_id VARCHAR NOT NULL,
    sha256 VARCHAR,
    size_bytes BIGINT NOT NULL,
    file_stamp VARCHAR NOT NULL,
    received_at TIMESTAMP NOT NULL,
    run_id INTEGER NOT NULL
);

-- What it said: one row for each distinct run of bytes, however many paths brought it.
CREATE TABLE _sievehouse.contents (
    content_id VARCHAR NOT NULL,
    status VARCHAR NOT NULL,
    message VARCHAR,
    format VARCHAR,
    profile VARCHAR,
    explanation VARCHAR[] NOT NULL,
    options_digest VARCHAR,
    run_id INTEGER NOT NULL
);

CREATE TABLE _sievehouse.unread (
    content_id VARCHAR NOT NULL,
    place VARCHAR NOT NULL,
    reason VARCHAR NOT NULL
);

CREATE TABLE _sievehouse.raw_tests (
    test_id VARCHAR NOT NULL,
    content_id VARCHAR NOT NULL,
    test_number INTEGER NOT NULL,
    test_key VARCHAR NOT NULL,
    place VARCHAR NOT NULL,
    readings_digest VARCHAR NOT NULL,
    raw_test VARCHAR USING COMPRESSION zstd NOT NULL
);

CREATE TABLE _sievehouse.raw_readings (
    test_id VARCHAR NOT NULL,
    reading_number INTEGER NOT NULL,
    reading_path VARCHAR NOT NULL,
    delivered_text VARCHAR NOT NULL,
    delivered_value DOUBLE,
    place VARCHAR NOT NULL,
    member VARCHAR,
    sheet VARCHAR,
    page INTEGER,
    cell VARCHAR,
    box DOUBLE[],
    repaired_from VARCHAR,
    repaired_to VARCHAR,
    repair_reason VARCHAR,
    doubt VARCHAR,
    crop_png BLOB
);

-- What we made of it. `recompute` rebuilds the next five tables from raw_tests and decision_log.
CREATE TABLE _sievehouse.verdicts (
    test_id VARCHAR NOT NULL,
    qc_status VARCHAR NOT NULL,
    settings_id VARCHAR NOT NULL,
    verdict_run_id INTEGER NOT NULL,
    sample_key VARCHAR,
    content_key VARCHAR NOT NULL,
    methods VARCHAR[] NOT NULL,
    properties VARCHAR USING COMPRESSION zstd NOT NULL,
    sample_id VARCHAR,
    id_parts VARCHAR,
    specimen VARCHAR,
    project VARCHAR,
    lab VARCHAR,
    boring VARCHAR,
    sample_type VARCHAR,
    depth_top DOUBLE,
    depth_base DOUBLE,
    depth_unit VARCHAR,
    description VARCHAR,
    date_text VARCHAR,
    tested_on DATE,
    operator VARCHAR,
    standard VARCHAR,
    reported_method VARCHAR,
    dispersant VARCHAR,
    dispersion_device VARCHAR,
    dispersion_period VARCHAR,
    particle_shape VARCHAR,
    particle_hardness VARCHAR,
    remarks VARCHAR,
    liquid_limit DOUBLE,
    plastic_limit DOUBLE,
    plasticity_index DOUBLE,
    non_plastic BOOLEAN NOT NULL,
    specific_gravity DOUBLE,
    hydrometer VARCHAR
);

CREATE TABLE _sievehouse.points (
    test_id VARCHAR NOT NULL,
    size_mm DOUBLE NOT NULL,
    percent_passing DOUBLE,
    reported_percent_passing DOUBLE,
    method VARCHAR NOT NULL,
    recomputed BOOLEAN NOT NULL,
    stage INTEGER,
    label VARCHAR,
    retained_g DOUBLE,
    cumulative_retained_g DOUBLE,
    reported_size_mm DOUBLE,
    place VARCHAR
);

CREATE TABLE _sievehouse.closures (
    test_id VARCHAR NOT NULL,
    stage INTEGER NOT NULL,
    portion_dry_g DOUBLE,
    washed BOOLEAN NOT NULL,
    basis_g DOUBLE,
    recovered_g DOUBLE,
    loss_percent DOUBLE,
    reported_loss_percent DOUBLE,
    limit_percent DOUBLE NOT NULL,
    passed BOOLEAN
);

CREATE TABLE _sievehouse.flags (
    test_id VARCHAR NOT NULL,
    origin VARCHAR NOT NULL,
    rule VARCHAR NOT NULL,
    severity VARCHAR NOT NULL,
    message VARCHAR NOT NULL,
    action VARCHAR NOT NULL,
    place VARCHAR,
    reading_paths VARCHAR[] NOT NULL
);

CREATE TABLE _sievehouse.bands (
    test_id VARCHAR NOT NULL,
    envelope VARCHAR NOT NULL,
    size_mm DOUBLE NOT NULL,
    min_percent DOUBLE NOT NULL,
    max_percent DOUBLE NOT NULL
);

-- What people decided. Rows are only ever added; each keeps what it was decided on.
CREATE TABLE _sievehouse.decision_log (
    decision_id INTEGER NOT NULL,
    decided_at TIMESTAMP NOT NULL,
    reviewer VARCHAR NOT NULL,
    reason VARCHAR NOT NULL,
    kind VARCHAR NOT NULL,
    test_id VARCHAR NOT NULL,
    content_id VARCHAR NOT NULL,
    path VARCHAR NOT NULL,
    test_key VARCHAR NOT NULL,
    sample_id VARCHAR,
    readings_digest VARCHAR NOT NULL,
    flagged_rules VARCHAR[] NOT NULL,
    reading_path VARCHAR,
    place VARCHAR,
    delivered_text VARCHAR,
    delivered_value DOUBLE,
    corrected_text VARCHAR,
    corrected_value DOUBLE
);
