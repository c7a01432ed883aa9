SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
CREATE SCHEMA netfloor;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE netfloor.component (
    id bigint NOT NULL,
    name text NOT NULL COLLATE pg_catalog."C"
);
ALTER TABLE netfloor.component ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME netfloor.component_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE netfloor.device (
    address text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL
);
CREATE TABLE netfloor.event (
    id bigint NOT NULL,
    at bigint NOT NULL,
    body text NOT NULL
);
ALTER TABLE netfloor.event ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME netfloor.event_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE netfloor.instance (
    id text NOT NULL,
    name text NOT NULL,
    groups text[] NOT NULL,
    settings text[] NOT NULL,
    seen_at timestamp with time zone NOT NULL
);
CREATE TABLE netfloor.link (
    name text NOT NULL COLLATE pg_catalog."C",
    from_device text NOT NULL,
    from_port text NOT NULL,
    to_device text NOT NULL,
    to_port text NOT NULL,
    retired_at bigint
);
CREATE TABLE netfloor.notice (
    audience text NOT NULL,
    name text NOT NULL,
    version bigint NOT NULL,
    body bytea NOT NULL
);
CREATE SEQUENCE netfloor.notice_version
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
CREATE TABLE netfloor.observation (
    component bigint NOT NULL,
    start bigint NOT NULL,
    source integer NOT NULL,
    "end" bigint NOT NULL,
    open integer NOT NULL,
    CONSTRAINT observation_check CHECK (("end" >= start))
);
CREATE TABLE netfloor.outage (
    component bigint NOT NULL,
    start bigint NOT NULL,
    source integer NOT NULL,
    "end" bigint NOT NULL,
    open integer NOT NULL,
    kind integer NOT NULL,
    CONSTRAINT outage_check CHECK (("end" >= start))
);
CREATE TABLE netfloor.qrtz_blob_triggers (
    sched_name text NOT NULL,
    trigger_name text NOT NULL,
    trigger_group text NOT NULL,
    blob_data bytea
);
CREATE TABLE netfloor.qrtz_calendars (
    sched_name text NOT NULL,
    calendar_name text NOT NULL,
    calendar bytea NOT NULL
);
CREATE TABLE netfloor.qrtz_cron_triggers (
    sched_name text NOT NULL,
    trigger_name text NOT NULL,
    trigger_group text NOT NULL,
    cron_expression text NOT NULL,
    time_zone_id text
);
CREATE TABLE netfloor.qrtz_execution_history (
    sched_name text NOT NULL,
    entry_id text NOT NULL,
    instance_name text NOT NULL,
    job_name text NOT NULL,
    job_group text NOT NULL,
    trigger_name text NOT NULL,
    trigger_group text NOT NULL,
    fired_time bigint NOT NULL,
    run_time bigint NOT NULL,
    succeeded boolean NOT NULL,
    error_message text,
    retry_attempt integer DEFAULT 0 NOT NULL,
    retry_scheduled boolean DEFAULT false NOT NULL,
    execution_log text,
    result integer,
    summary text,
    metrics text,
    manual boolean,
    fire_instance_id text,
    job_input text,
    job_input_too_large boolean
);
CREATE TABLE netfloor.qrtz_fired_triggers (
    sched_name text NOT NULL,
    entry_id text NOT NULL,
    trigger_name text NOT NULL,
    trigger_group text NOT NULL,
    instance_name text NOT NULL,
    fired_time bigint NOT NULL,
    sched_time bigint NOT NULL,
    priority integer NOT NULL,
    state text NOT NULL,
    job_name text,
    job_group text,
    is_nonconcurrent boolean NOT NULL,
    requests_recovery boolean,
    execution_group character varying(200),
    progress integer,
    progress_message character varying(250),
    interrupt_requested_time bigint
);
CREATE TABLE netfloor.qrtz_job_details (
    sched_name text NOT NULL,
    job_name text NOT NULL,
    job_group text NOT NULL,
    description text,
    job_class_name text NOT NULL,
    is_durable boolean NOT NULL,
    is_nonconcurrent boolean NOT NULL,
    is_update_data boolean NOT NULL,
    requests_recovery boolean NOT NULL,
    job_data bytea
);
CREATE TABLE netfloor.qrtz_job_status (
    sched_name text NOT NULL,
    job_group text NOT NULL,
    job_name text NOT NULL,
    first_fired_time bigint NOT NULL,
    last_fired_time bigint NOT NULL,
    last_result integer NOT NULL,
    last_run_time bigint NOT NULL,
    last_instance_name text NOT NULL,
    last_entry_id text,
    last_summary text,
    last_success_time bigint,
    last_failure_time bigint,
    last_failure_message text,
    consecutive_failures integer DEFAULT 0 NOT NULL,
    run_count bigint DEFAULT 0 NOT NULL,
    failure_count bigint DEFAULT 0 NOT NULL
);
CREATE TABLE netfloor.qrtz_locks (
    sched_name text NOT NULL,
    lock_name text NOT NULL
);
CREATE TABLE netfloor.qrtz_misfire_history (
    sched_name text NOT NULL,
    entry_id text NOT NULL,
    instance_name text NOT NULL,
    trigger_name text NOT NULL,
    trigger_group text NOT NULL,
    job_name text,
    job_group text,
    misfire_time bigint NOT NULL,
    sched_time bigint,
    reason integer
);
CREATE TABLE netfloor.qrtz_paused_job_grps (
    sched_name text NOT NULL,
    job_group text NOT NULL,
    pause_reason character varying(250),
    paused_by character varying(200),
    paused_at bigint
);
CREATE TABLE netfloor.qrtz_paused_trigger_grps (
    sched_name text NOT NULL,
    trigger_group text NOT NULL,
    pause_reason character varying(250),
    paused_by character varying(200),
    paused_at bigint
);
CREATE TABLE netfloor.qrtz_scheduler_state (
    sched_name text NOT NULL,
    instance_name text NOT NULL,
    last_checkin_time bigint NOT NULL,
    checkin_interval bigint NOT NULL,
    quartz_version character varying(20)
);
CREATE TABLE netfloor.qrtz_simple_triggers (
    sched_name text NOT NULL,
    trigger_name text NOT NULL,
    trigger_group text NOT NULL,
    repeat_count bigint NOT NULL,
    repeat_interval bigint NOT NULL,
    times_triggered bigint NOT NULL
);
CREATE TABLE netfloor.qrtz_simprop_triggers (
    sched_name text NOT NULL,
    trigger_name text NOT NULL,
    trigger_group text NOT NULL,
    str_prop_1 text,
    str_prop_2 text,
    str_prop_3 text,
    int_prop_1 integer,
    int_prop_2 integer,
    long_prop_1 bigint,
    long_prop_2 bigint,
    dec_prop_1 numeric,
    dec_prop_2 numeric,
    bool_prop_1 boolean,
    bool_prop_2 boolean,
    time_zone_id text
);
CREATE TABLE netfloor.qrtz_triggers (
    sched_name text NOT NULL,
    trigger_name text NOT NULL,
    trigger_group text NOT NULL,
    job_name text NOT NULL,
    job_group text NOT NULL,
    description text,
    next_fire_time bigint,
    prev_fire_time bigint,
    priority integer,
    trigger_state text NOT NULL,
    trigger_type text NOT NULL,
    start_time bigint NOT NULL,
    end_time bigint,
    calendar_name text,
    misfire_instr smallint,
    misfire_orig_fire_time bigint,
    execution_group character varying(200),
    preferred_node character varying(200),
    preferred_node_auto boolean DEFAULT false NOT NULL,
    retry_policy character varying(250),
    retry_attempt integer,
    continues_trigger_name text,
    continues_trigger_group text,
    continuation_condition integer,
    overlap_policy integer,
    pause_reason character varying(250),
    paused_by character varying(200),
    paused_at bigint,
    misfire_threshold bigint,
    fixed_delay boolean,
    job_data bytea
);
CREATE TABLE netfloor.setting (
    name text NOT NULL,
    value text NOT NULL
);
CREATE TABLE netfloor.sighting (
    id bigint NOT NULL,
    at bigint NOT NULL,
    instance text NOT NULL,
    body bytea NOT NULL
);
ALTER TABLE netfloor.sighting ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME netfloor.sighting_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE netfloor.store (
    format integer NOT NULL,
    id text NOT NULL,
    writes bigint NOT NULL
);
INSERT INTO netfloor.component OVERRIDING SYSTEM VALUE VALUES (1, 'link:a:eth1--b:eth1');
INSERT INTO netfloor.component OVERRIDING SYSTEM VALUE VALUES (2, 'link:b:eth2--c:eth1');
INSERT INTO netfloor.component OVERRIDING SYSTEM VALUE VALUES (3, 'node:c');
INSERT INTO netfloor.component OVERRIDING SYSTEM VALUE VALUES (4, 'node:a');
INSERT INTO netfloor.component OVERRIDING SYSTEM VALUE VALUES (5, 'node:b');
INSERT INTO netfloor.component OVERRIDING SYSTEM VALUE VALUES (6, 'node:d');
INSERT INTO netfloor.component OVERRIDING SYSTEM VALUE VALUES (7, 'link:a:eth2--c:eth2');
INSERT INTO netfloor.component OVERRIDING SYSTEM VALUE VALUES (8, 'link:a:eth3--d:eth2');
INSERT INTO netfloor.component OVERRIDING SYSTEM VALUE VALUES (9, 'link:c:eth3--d:eth3');
INSERT INTO netfloor.device VALUES ('127.0.0.1:53472/simulated', 'a');
INSERT INTO netfloor.device VALUES ('127.0.0.1:33087/simulated', 'b');
INSERT INTO netfloor.device VALUES ('127.0.0.1:40363/simulated', 'd');
INSERT INTO netfloor.device VALUES ('127.0.0.1:44128/simulated', 'c');
INSERT INTO netfloor.event OVERRIDING SYSTEM VALUE VALUES (1, 1798150828329, '{"$type":"answer","device":"d","since":"2026-12-24T22:20:28.329+00:00","traits":{"has_neighbor_table":true,"hears_anyone":true,"hold_seconds":1,"chassis_id":"02:00:00:00:00:04","mac":"06:01:00:00:00:04","routing_hold_seconds":1},"at":"2026-12-24T22:20:28.329+00:00"}');
INSERT INTO netfloor.event OVERRIDING SYSTEM VALUE VALUES (2, 1798150828347, '{"$type":"answer","device":"a","since":"2026-12-24T22:20:28.347+00:00","traits":{"has_neighbor_table":true,"hears_anyone":true,"hold_seconds":1,"chassis_id":"02:00:00:00:00:01","mac":"06:01:00:00:00:01","routing_hold_seconds":1},"at":"2026-12-24T22:20:28.347+00:00"}');
INSERT INTO netfloor.event OVERRIDING SYSTEM VALUE VALUES (3, 1798150828348, '{"$type":"answer","device":"c","since":"2026-12-24T22:20:28.348+00:00","traits":{"has_neighbor_table":true,"hears_anyone":true,"hold_seconds":1,"chassis_id":"02:00:00:00:00:03","mac":"06:01:00:00:00:03","routing_hold_seconds":1},"at":"2026-12-24T22:20:28.348+00:00"}');
INSERT INTO netfloor.event OVERRIDING SYSTEM VALUE VALUES (4, 1798150828348, '{"$type":"answer","device":"b","since":"2026-12-24T22:20:28.348+00:00","traits":{"has_neighbor_table":true,"hears_anyone":true,"hold_seconds":1,"chassis_id":"02:00:00:00:00:02","mac":"06:01:00:00:00:02","routing_hold_seconds":1},"at":"2026-12-24T22:20:28.348+00:00"}');
INSERT INTO netfloor.event OVERRIDING SYSTEM VALUE VALUES (5, 1798150829200, '{"$type":"link_found","link":"a:eth1--b:eth1","ends":[{"device":"a","port":"eth1","hears":{"lldp eth1 02:00:00:00:00:02 eth1":"b"},"peers":{"ospf eth1 172.16.0.2 10.0.0.2":"b"},"place":{"card":"slot 1"}},{"device":"b","port":"eth1","hears":{"lldp eth1 02:00:00:00:00:01 eth1":"a"},"peers":{"ospf eth1 172.16.0.1 10.0.0.1":"a"}}],"at":"2026-12-24T22:20:29.2+00:00"}');
INSERT INTO netfloor.event OVERRIDING SYSTEM VALUE VALUES (6, 1798150829200, '{"$type":"link_found","link":"a:eth2--c:eth2","ends":[{"device":"a","port":"eth2","hears":{"lldp eth2 02:00:00:00:00:03 eth2":"c"},"peers":{"ospf eth2 172.16.0.3 10.0.0.10":"c"},"place":{"card":"slot 1"}},{"device":"c","port":"eth2","hears":{"lldp eth2 02:00:00:00:00:01 eth2":"a"},"peers":{"ospf eth2 172.16.0.1 10.0.0.9":"a"}}],"at":"2026-12-24T22:20:29.2+00:00"}');
INSERT INTO netfloor.event OVERRIDING SYSTEM VALUE VALUES (7, 1798150829200, '{"$type":"link_found","link":"a:eth3--d:eth2","ends":[{"device":"a","port":"eth3","hears":{"lldp eth3 02:00:00:00:00:04 eth2":"d"},"peers":{"ospf eth3 172.16.0.4 10.0.0.18":"d"},"place":{"card":"slot 2"}},{"device":"d","port":"eth2","hears":{"lldp eth2 02:00:00:00:00:01 eth3":"a"},"peers":{"ospf eth2 172.16.0.1 10.0.0.17":"a"}}],"at":"2026-12-24T22:20:29.2+00:00"}');
INSERT INTO netfloor.event OVERRIDING SYSTEM VALUE VALUES (8, 1798150829200, '{"$type":"link_found","link":"b:eth2--c:eth1","ends":[{"device":"b","port":"eth2","hears":{"lldp eth2 02:00:00:00:00:03 eth1":"c"},"peers":{"ospf eth2 172.16.0.3 10.0.0.6":"c"}},{"device":"c","port":"eth1","hears":{"lldp eth1 02:00:00:00:00:02 eth2":"b"},"peers":{"ospf eth1 172.16.0.2 10.0.0.5":"b"}}],"at":"2026-12-24T22:20:29.2+00:00"}');
INSERT INTO netfloor.event OVERRIDING SYSTEM VALUE VALUES (9, 1798150829200, '{"$type":"link_found","link":"c:eth3--d:eth1","ends":[{"device":"c","port":"eth3","hears":{"lldp eth3 02:00:00:00:00:04 eth1":"d"},"peers":{"ospf eth3 172.16.0.4 10.0.0.14":"d"}},{"device":"d","port":"eth1","hears":{"lldp eth1 02:00:00:00:00:03 eth3":"c"},"peers":{"ospf eth1 172.16.0.3 10.0.0.13":"c"}}],"at":"2026-12-24T22:20:29.2+00:00"}');
INSERT INTO netfloor.event OVERRIDING SYSTEM VALUE VALUES (10, 1798150829296, '{"$type":"answer","device":"d","since":"2026-12-24T22:20:29.235+00:00","ports":{"eth1":{"state":"Up"},"eth2":{"state":"Up"}},"neighbors":{"lldp eth1 02:00:00:00:00:03 eth3":true,"lldp eth2 02:00:00:00:00:01 eth3":true},"peers":{"ospf eth1 172.16.0.3 10.0.0.13":true,"ospf eth2 172.16.0.1 10.0.0.17":true},"at":"2026-12-24T22:20:29.296+00:00"}');
INSERT INTO netfloor.event OVERRIDING SYSTEM VALUE VALUES (11, 1798150829298, '{"$type":"answer","device":"a","since":"2026-12-24T22:20:29.203+00:00","ports":{"eth1":{"state":"Up"},"eth2":{"state":"Up"},"eth3":{"state":"Up"}},"neighbors":{"lldp eth1 02:00:00:00:00:02 eth1":true,"lldp eth2 02:00:00:00:00:03 eth2":true,"lldp eth3 02:00:00:00:00:04 eth2":true},"peers":{"ospf eth1 172.16.0.2 10.0.0.2":true,"ospf eth2 172.16.0.3 10.0.0.10":true,"ospf eth3 172.16.0.4 10.0.0.18":true},"at":"2026-12-24T22:20:29.298+00:00"}');
INSERT INTO netfloor.event OVERRIDING SYSTEM VALUE VALUES (12, 1798150829299, '{"$type":"answer","device":"b","since":"2026-12-24T22:20:29.236+00:00","ports":{"eth1":{"state":"Up"},"eth2":{"state":"Up"}},"neighbors":{"lldp eth1 02:00:00:00:00:01 eth1":true,"lldp eth2 02:00:00:00:00:03 eth1":true},"peers":{"ospf eth1 172.16.0.1 10.0.0.1":true,"ospf eth2 172.16.0.3 10.0.0.6":true},"at":"2026-12-24T22:20:29.299+00:00"}');
INSERT INTO netfloor.event OVERRIDING SYSTEM VALUE VALUES (13, 1798150829299, '{"$type":"answer","device":"c","since":"2026-12-24T22:20:29.237+00:00","ports":{"eth1":{"state":"Up"},"eth2":{"state":"Up"},"eth3":{"state":"Up"}},"neighbors":{"lldp eth1 02:00:00:00:00:02 eth2":true,"lldp eth2 02:00:00:00:00:01 eth2":true,"lldp eth3 02:00:00:00:00:04 eth1":true},"peers":{"ospf eth1 172.16.0.2 10.0.0.5":true,"ospf eth2 172.16.0.1 10.0.0.9":true,"ospf eth3 172.16.0.4 10.0.0.14":true},"at":"2026-12-24T22:20:29.299+00:00"}');
INSERT INTO netfloor.event OVERRIDING SYSTEM VALUE VALUES (14, 1798150844163, '{"$type":"answer","device":"a","since":"2026-12-24T22:20:43.662+00:00","ports":{"eth1":{"state":"Down"}},"changed_at":{"eth1":"2026-12-24T22:20:43.793+00:00"},"neighbors":{"lldp eth1 02:00:00:00:00:02 eth1":false},"peers":{"ospf eth1 172.16.0.2 10.0.0.2":false},"at":"2026-12-24T22:20:44.163+00:00"}');
INSERT INTO netfloor.event OVERRIDING SYSTEM VALUE VALUES (15, 1798150844202, '{"$type":"answer","device":"b","since":"2026-12-24T22:20:43.704+00:00","ports":{"eth1":{"state":"Down"}},"changed_at":{"eth1":"2026-12-24T22:20:43.792+00:00"},"neighbors":{"lldp eth1 02:00:00:00:00:01 eth1":false},"peers":{"ospf eth1 172.16.0.1 10.0.0.1":false},"at":"2026-12-24T22:20:44.202+00:00"}');
INSERT INTO netfloor.event OVERRIDING SYSTEM VALUE VALUES (16, 1798150848164, '{"$type":"answer","device":"a","since":"2026-12-24T22:20:47.66+00:00","ports":{"eth1":{"state":"Up"}},"changed_at":{"eth1":"2026-12-24T22:20:47.794+00:00"},"neighbors":{"lldp eth1 02:00:00:00:00:02 eth1":true},"peers":{"ospf eth1 172.16.0.2 10.0.0.2":true},"at":"2026-12-24T22:20:48.164+00:00"}');
INSERT INTO netfloor.event OVERRIDING SYSTEM VALUE VALUES (17, 1798150848207, '{"$type":"answer","device":"b","since":"2026-12-24T22:20:47.705+00:00","ports":{"eth1":{"state":"Up"}},"changed_at":{"eth1":"2026-12-24T22:20:47.787+00:00"},"neighbors":{"lldp eth1 02:00:00:00:00:01 eth1":true},"peers":{"ospf eth1 172.16.0.1 10.0.0.1":true},"at":"2026-12-24T22:20:48.207+00:00"}');
INSERT INTO netfloor.event OVERRIDING SYSTEM VALUE VALUES (18, 1798150852221, '{"$type":"answer","device":"c","since":"2026-12-24T22:20:51.704+00:00","ports":{"eth1":{"state":"Down"}},"changed_at":{"eth1":"2026-12-24T22:20:51.789+00:00"},"neighbors":{"lldp eth1 02:00:00:00:00:02 eth2":false},"peers":{"ospf eth1 172.16.0.2 10.0.0.5":false},"at":"2026-12-24T22:20:52.221+00:00"}');
INSERT INTO netfloor.event OVERRIDING SYSTEM VALUE VALUES (19, 1798150852221, '{"$type":"answer","device":"b","since":"2026-12-24T22:20:51.702+00:00","ports":{"eth2":{"state":"Shut"}},"changed_at":{"eth2":"2026-12-24T22:20:51.789+00:00"},"neighbors":{"lldp eth2 02:00:00:00:00:03 eth1":false},"peers":{"ospf eth2 172.16.0.3 10.0.0.6":false},"at":"2026-12-24T22:20:52.221+00:00"}');
INSERT INTO netfloor.event OVERRIDING SYSTEM VALUE VALUES (20, 1798150856203, '{"$type":"answer","device":"c","since":"2026-12-24T22:20:55.709+00:00","ports":{"eth1":{"state":"Up"}},"changed_at":{"eth1":"2026-12-24T22:20:55.793+00:00"},"neighbors":{"lldp eth1 02:00:00:00:00:02 eth2":true},"peers":{"ospf eth1 172.16.0.2 10.0.0.5":true},"at":"2026-12-24T22:20:56.203+00:00"}');
INSERT INTO netfloor.event OVERRIDING SYSTEM VALUE VALUES (21, 1798150856203, '{"$type":"answer","device":"b","since":"2026-12-24T22:20:55.708+00:00","ports":{"eth2":{"state":"Up"}},"changed_at":{"eth2":"2026-12-24T22:20:55.793+00:00"},"neighbors":{"lldp eth2 02:00:00:00:00:03 eth1":true},"peers":{"ospf eth2 172.16.0.3 10.0.0.6":true},"at":"2026-12-24T22:20:56.203+00:00"}');
INSERT INTO netfloor.event OVERRIDING SYSTEM VALUE VALUES (22, 1798150860163, '{"$type":"answer","device":"a","since":"2026-12-24T22:20:59.66+00:00","peers":{"ospf eth2 172.16.0.3 10.0.0.10":false},"at":"2026-12-24T22:21:00.163+00:00"}');
INSERT INTO netfloor.event OVERRIDING SYSTEM VALUE VALUES (23, 1798150860204, '{"$type":"answer","device":"c","since":"2026-12-24T22:20:59.702+00:00","peers":{"ospf eth2 172.16.0.1 10.0.0.9":false},"at":"2026-12-24T22:21:00.204+00:00"}');
INSERT INTO netfloor.event OVERRIDING SYSTEM VALUE VALUES (24, 1798150864160, '{"$type":"answer","device":"a","since":"2026-12-24T22:21:03.658+00:00","peers":{"ospf eth2 172.16.0.3 10.0.0.10":true},"at":"2026-12-24T22:21:04.16+00:00"}');
INSERT INTO netfloor.event OVERRIDING SYSTEM VALUE VALUES (25, 1798150864205, '{"$type":"answer","device":"c","since":"2026-12-24T22:21:03.699+00:00","peers":{"ospf eth2 172.16.0.1 10.0.0.9":true},"at":"2026-12-24T22:21:04.205+00:00"}');
INSERT INTO netfloor.event OVERRIDING SYSTEM VALUE VALUES (26, 1798150868162, '{"$type":"answer","device":"a","since":"2026-12-24T22:21:07.658+00:00","ports":{"eth3":{"state":"Down"}},"changed_at":{"eth3":"2026-12-24T22:21:07.791+00:00"},"neighbors":{"lldp eth3 02:00:00:00:00:04 eth2":false},"peers":{"ospf eth3 172.16.0.4 10.0.0.18":false},"at":"2026-12-24T22:21:08.162+00:00"}');
INSERT INTO netfloor.event OVERRIDING SYSTEM VALUE VALUES (27, 1798150868204, '{"$type":"answer","device":"c","since":"2026-12-24T22:21:07.702+00:00","ports":{"eth3":{"state":"Down"}},"changed_at":{"eth3":"2026-12-24T22:21:07.793+00:00"},"neighbors":{"lldp eth3 02:00:00:00:00:04 eth1":false},"peers":{"ospf eth3 172.16.0.4 10.0.0.14":false},"at":"2026-12-24T22:21:08.204+00:00"}');
INSERT INTO netfloor.event OVERRIDING SYSTEM VALUE VALUES (28, 1798150870314, '{"$type":"silence","device":"d","since":"2026-12-24T22:21:07.702+00:00","at":"2026-12-24T22:21:10.314+00:00"}');
INSERT INTO netfloor.event OVERRIDING SYSTEM VALUE VALUES (29, 1798150874103, '{"$type":"answer","device":"d","since":"2026-12-24T22:21:07.702+00:00","restart":{"at":"2026-12-24T22:21:13.793+00:00"},"at":"2026-12-24T22:21:14.103+00:00"}');
INSERT INTO netfloor.event OVERRIDING SYSTEM VALUE VALUES (30, 1798150874161, '{"$type":"answer","device":"a","since":"2026-12-24T22:21:13.661+00:00","ports":{"eth3":{"state":"Up"}},"changed_at":{"eth3":"2026-12-24T22:21:13.791+00:00"},"neighbors":{"lldp eth3 02:00:00:00:00:04 eth2":true},"peers":{"ospf eth3 172.16.0.4 10.0.0.18":true},"at":"2026-12-24T22:21:14.161+00:00"}');
INSERT INTO netfloor.event OVERRIDING SYSTEM VALUE VALUES (31, 1798150874204, '{"$type":"answer","device":"c","since":"2026-12-24T22:21:13.7+00:00","ports":{"eth3":{"state":"Up"}},"changed_at":{"eth3":"2026-12-24T22:21:13.804+00:00"},"neighbors":{"lldp eth3 02:00:00:00:00:04 eth1":true},"peers":{"ospf eth3 172.16.0.4 10.0.0.14":true},"at":"2026-12-24T22:21:14.204+00:00"}');
INSERT INTO netfloor.event OVERRIDING SYSTEM VALUE VALUES (32, 1798150880203, '{"$type":"answer","device":"c","since":"2026-12-24T22:21:19.702+00:00","neighbors":{"lldp eth3 02:00:00:00:00:04 eth1":false},"at":"2026-12-24T22:21:20.203+00:00"}');
INSERT INTO netfloor.event OVERRIDING SYSTEM VALUE VALUES (33, 1798150880203, '{"$type":"answer","device":"d","since":"2026-12-24T22:21:19.701+00:00","ports":{"eth1":{"state":"Down"}},"changed_at":{"eth1":"2026-12-24T22:21:19.802+00:00"},"neighbors":{"lldp eth1 02:00:00:00:00:03 eth3":false},"at":"2026-12-24T22:21:20.203+00:00"}');
INSERT INTO netfloor.event OVERRIDING SYSTEM VALUE VALUES (34, 1798150880341, '{"$type":"link_found","link":"c:eth3--d:eth1","ends":[{"device":"c","port":"eth3","hears":{"lldp eth3 02:00:00:00:00:04 eth3":"d"},"peers":{"ospf eth3 172.16.0.4 10.0.0.14":"d"}},{"device":"d","port":"eth1","hears":{"lldp eth1 02:00:00:00:00:03 eth3":"c"},"peers":{"ospf eth1 172.16.0.3 10.0.0.13":"c"}}],"at":"2026-12-24T22:21:20.341+00:00"}');
INSERT INTO netfloor.event OVERRIDING SYSTEM VALUE VALUES (35, 1798150880389, '{"$type":"answer","device":"c","since":"2026-12-24T22:21:20.197+00:00","neighbors":{"lldp eth3 02:00:00:00:00:04 eth3":true,"lldp eth3 02:00:00:00:00:04 eth1":null},"at":"2026-12-24T22:21:20.389+00:00"}');
INSERT INTO netfloor.event OVERRIDING SYSTEM VALUE VALUES (36, 1798150880921, '{"$type":"link_found","link":"c:eth3--d:eth3","ends":[{"device":"c","port":"eth3","hears":{"lldp eth3 02:00:00:00:00:04 eth3":"d"},"peers":{"ospf eth3 172.16.0.4 10.0.0.14":"d"}},{"device":"d","port":"eth3","hears":{"lldp eth3 02:00:00:00:00:03 eth3":"c"},"peers":{"ospf eth3 172.16.0.3 10.0.0.13":"c"}}],"at":"2026-12-24T22:21:20.921+00:00"}');
INSERT INTO netfloor.event OVERRIDING SYSTEM VALUE VALUES (37, 1798150880921, '{"$type":"link_retired","link":"c:eth3--d:eth1","at":"2026-12-24T22:21:20.921+00:00"}');
INSERT INTO netfloor.event OVERRIDING SYSTEM VALUE VALUES (38, 1798150880921, '{"$type":"replacement","old":"c:eth3--d:eth1","new":"c:eth3--d:eth3","is_certain":true,"at":"2026-12-24T22:21:20.921+00:00"}');
INSERT INTO netfloor.event OVERRIDING SYSTEM VALUE VALUES (39, 1798150880940, '{"$type":"answer","device":"d","since":"2026-12-24T22:21:20.701+00:00","ports":{"eth3":{"state":"Up"},"eth1":null},"neighbors":{"lldp eth3 02:00:00:00:00:03 eth3":true,"lldp eth1 02:00:00:00:00:03 eth3":null},"peers":{"ospf eth3 172.16.0.3 10.0.0.13":true,"ospf eth1 172.16.0.3 10.0.0.13":null},"at":"2026-12-24T22:21:20.94+00:00"}');
INSERT INTO netfloor.event OVERRIDING SYSTEM VALUE VALUES (40, 1798150889658, '{"$type":"pause","at":"2026-12-24T22:21:29.658+00:00"}');
INSERT INTO netfloor.event OVERRIDING SYSTEM VALUE VALUES (41, 1798150894336, '{"$type":"answer","device":"b","since":"2026-12-24T22:21:29.658+00:00","at":"2026-12-24T22:21:34.336+00:00"}');
INSERT INTO netfloor.event OVERRIDING SYSTEM VALUE VALUES (42, 1798150894338, '{"$type":"answer","device":"c","since":"2026-12-24T22:21:29.658+00:00","at":"2026-12-24T22:21:34.338+00:00"}');
INSERT INTO netfloor.event OVERRIDING SYSTEM VALUE VALUES (43, 1798150894338, '{"$type":"answer","device":"d","since":"2026-12-24T22:21:29.658+00:00","at":"2026-12-24T22:21:34.338+00:00"}');
INSERT INTO netfloor.event OVERRIDING SYSTEM VALUE VALUES (44, 1798150894338, '{"$type":"answer","device":"a","since":"2026-12-24T22:21:29.658+00:00","at":"2026-12-24T22:21:34.338+00:00"}');
INSERT INTO netfloor.event OVERRIDING SYSTEM VALUE VALUES (45, 1798150907104, '{"$type":"answer","device":"a","since":"2026-12-24T22:21:46.602+00:00","ports":{"eth3":{"state":"Down"}},"changed_at":{"eth3":"2026-12-24T22:21:47.072+00:00"},"neighbors":{"lldp eth3 02:00:00:00:00:04 eth2":false},"peers":{"ospf eth3 172.16.0.4 10.0.0.18":false},"at":"2026-12-24T22:21:47.104+00:00"}');
INSERT INTO netfloor.event OVERRIDING SYSTEM VALUE VALUES (46, 1798150907175, '{"$type":"answer","device":"d","since":"2026-12-24T22:21:46.702+00:00","ports":{"eth2":{"state":"Down"}},"changed_at":{"eth2":"2026-12-24T22:21:47.065+00:00"},"neighbors":{"lldp eth2 02:00:00:00:00:01 eth3":false},"peers":{"ospf eth2 172.16.0.1 10.0.0.17":false},"at":"2026-12-24T22:21:47.175+00:00"}');
INSERT INTO netfloor.link VALUES ('a:eth1--b:eth1', 'a', 'eth1', 'b', 'eth1', NULL);
INSERT INTO netfloor.link VALUES ('a:eth2--c:eth2', 'a', 'eth2', 'c', 'eth2', NULL);
INSERT INTO netfloor.link VALUES ('a:eth3--d:eth2', 'a', 'eth3', 'd', 'eth2', NULL);
INSERT INTO netfloor.link VALUES ('b:eth2--c:eth1', 'b', 'eth2', 'c', 'eth1', NULL);
INSERT INTO netfloor.link VALUES ('c:eth3--d:eth3', 'c', 'eth3', 'd', 'eth3', NULL);
INSERT INTO netfloor.link VALUES ('c:eth3--d:eth1', 'c', 'eth3', 'd', 'eth1', 1798150880921);
INSERT INTO netfloor.notice VALUES ('', 'Links 0', 236, '\x78018aae56724e4cca4955b2aa56722bcacf05d12ea96599c9a94a564a894a3a4a01f945254a564aa92519864ab53a4a21f9282a92d055d4ea28f925e682355b81f4e8ea268169251da5e092c492d262252b431d25ffd292c4f4d462252ba35a1de21d6084c501c9280e3052aa45738091ae6e32c80146381c60488a038cb138208580038c757553d01d60841402801170006a00130e0143e41000073d2c040c7184008128400d60c221608cec0070d0c342c01887030c6b6301d471c299');
INSERT INTO netfloor.notice VALUES ('default', 'Watch 127.0.0.1:53472/simulated', 9, '\x78018aae56f24bcc4d55b2524a2dc93054d251f24bcd4ccf48ca2f2a56b28a56cac94929500049281818591918202123b0b052ac8e924f62718953695e4a4eaa92555e694e8e8e52406a2a447b7e71411a589d82a1b9919ea1999e819e9182a1811e602068a4145bab836cb9112ecb8d302c3706196a44a4e54608cb8d61961b1aa0db6e8ccb76630cdb4d48b1dd1861bb09dc760ba5d8da580055906b2a');
INSERT INTO netfloor.notice VALUES ('default', 'Watch 127.0.0.1:33087/simulated', 10, '\x78018bae56f24bcc4d55b2524a2dc93054d251f24bcd4ccf48ca2f2a56b28a56cac94929500049281818591918202143b0b052ac8e924f62718953695e4a4eaa92555e694e8e8e52406a2a447b7e71411a589d82a1b9919ea1999e819ea182a1811e081a2ac5d6ea205b6e84cb72230ccb8dc1861269b911c2726398e5664ab1b5b100bbb64757');
INSERT INTO netfloor.notice VALUES ('default', 'Reading 127.0.0.1:40363/simulated', 244, '\x08df620c4d6f37117801aa5672ce482c2ece2cf64c51b2523230b232304042264a3a4a7ea999e91949f945c54a56d1d54a0145f925f9c9f9394a564a393929054a3a4a3ef9c9893901f945254a56d54a9e699e7929a9154a568606c63a4a7e89b9a94a564aa92519c64a3a4ac1258925a5c54a56863a4a9ec520a99cd4e26225abb4c49ce2541da590ca8254252b331d25cf34901c429b4b6a717251664149667e1e42d0312733b158c92aaf34274747c9373119e476332b036334b77b16fb9796f8a73925e6a5402daad5510a4acdcd2f49855a92ac0413808603c824b45000391ea209e24d98877c13f312d3537353f34a1c53528a528b8b53416114aba3040d8368031d631dc3581d25e7d49c1c9054b5927f668a9255b4a18e818e858581918ea18ea10e883401b34c75601ac212734a5341e1199f5459023255c931dd11045c947494e2f34a7393528b94ac0c60a166525bab43c06c733c66474504e5fb96dbdae2323b16164420efa3440724fc2161e3925a96999c0a4a4620d1da581d25efbcfcf262a4e45352549aaaa3149e58949799970e0a8f58481201319552946275949c8a3253d253c1f109320429711583432331a52cb5a824b3383505c43504119e25a9b986908461a8a4a304e21a411246ad8e92119a0a230c15c6682a40718d6c46ad8e527c12d855202b41bcc49c1cc7a2547014836206967c139372c03106d26c08ce2a4879c110e25184336179c188f8bc00f21d4ae08392214810475e3024222fa0645823644782428a0c4782b46138122488c391c8390d54d860cbb0288e1ca4a50a28d397a4e682d35b7049627236288546c7ea2839a6a717a5a62796c0f841a5793e89c9054a56d1b1b5b5b53af0f2149c07a0256a32b85ccd2f2e4853d251ca2cce2c56d2514a4a2f006590a0fcd292ccbc7450a2452e73aa95a03c252b2543033d10340405a74f6a5e7a49869295b1818e1228f382f42125cb411a98a0c20cd33f16a0ba06bf7f06690a0695850145f9c9b01a02a516854633b43a82f240a5a892a1b9919ea1999e819e8912d884d454441d0c320b149948d531542b0183908a5490fec19f1874b0246d50210da97450030a241e9e5f945dac6405a96b302b5e631d33689d6b68a26368a06308e21be880a0a1b18e41ac8e1246dd0ba989e0b52e6016b05ad708a5d6c534d818643e3e83958a9c1c1d1d7155bc6626b5a068f7c8cf4901b799bc532b95ac9440b1ac006a5029c09387b1022ccb1b83138a4f6a592ab8b9118b5ad9d6ea28f9e697e69580aad25a1d2590c12199e0061ab4cd07aa4c3c8b3df28b4ba08d251d258f44303fb4a004ac125cd9d502001a7a0c47');
INSERT INTO netfloor.notice VALUES ('', 'Devices 0', 249, '\x78018aae56f24bcc4d55b2524a54d251724c49294a2d2e56b252323432d733d033d033b4323536313752d2510a2e492c292d56b232d4510a4a4d4cce484cca4955b22a292a4dd5510ac8cfc909c9041b63606005467a060686269616c64a3a4a6e899939a545a94a5679a539393a4a9ec51ef9c5254a56698939c5a920ae7f596a514e7e624a6a0a54b05607eeaa241cae323636b03027cb55069646e68614ba2a1987ab4c4c0c8d2cc87315601666262614ba2a0597ab0c8ccd40f1407a0c1a989b5b1a90e5aa58008937b305');
INSERT INTO netfloor.notice VALUES ('', 'State ', 15, '\x7801ab56f2c9cccb0e482c2a2956b232d45172492dcb4c4e45f043f38af24b4b525394aca2636b015b2b0f2d');
INSERT INTO netfloor.notice VALUES ('default', 'Watch 127.0.0.1:44128/simulated', 176, '\x78018aae56f24bcc4d55b2524a2dc93054d251f24bcd4ccf48ca2f2a56b28a56cac9492950004928181859191820212390b09152ac8e924f62718953695e4a4eaa92555e694e8e8e52406a2a447b7e71411a489da182a1b9919ea1999e819e9182a101607a2068aa145bab836cb9112ecb8d302c3704194aace54608cb0d61965ba25b6e8ccb72630ccb4d40961b13e9736384e52630cb0d4d94626b6301fcd66aff');
INSERT INTO netfloor.notice VALUES ('default', 'Watch 127.0.0.1:40363/simulated', 180, '\x78018bae56f24bcc4d55b2524a2dc93052d251f24bcd4ccf48ca2f2a56b28a56cac9492950004928181859191820214390b0b152ac8e924f62718953695e4a4eaa92555e694e8e8e52406a2a447b7e71411a489d9182a1b9919ea1999e819ea182a1811e081a9a2bc5d6ea20db6e8ccb76630cdb8d41a6126bbb31c27663b8edc64ab1b5b10046a447c6');
INSERT INTO netfloor.notice VALUES ('', 'Report ', 238, '\x7801ab560a48cc2c2a56b28a562a508ad55172cecf4bc92cc9cccf53b28a8eae56f2cecc4b51b232d451f24bcc4d55b2524ab44a2dc930d6d54d01d1464ab5b13ad15014aba3e458a264a564646064a66b68a46b64126264646564686562ae67686966696e60aa6d60606560a0a4a3e459ec9b9f929ae35f5a929258929aa264959698539caaa314945a96590cb6dbccd8d2d8d8dcc4dcccd2d8d2ccd0d2c4c85247c927bfb838b558c90a53ae16001e3b36f7');
INSERT INTO netfloor.notice VALUES ('', 'Judge ', 250, '\x7801aa56f2cc2b2e49cc4b4e55b252cacb2dd64d54d251722c51b25232323032d33534d23532093132b23232b43235d4b3303034b43031d13630b0323050d2510a2e4d4e4e2d2e4e2d56b2aa562ac8cfc9c1a1cfdcc0d8c8ccc002ae2f25b33839bf2cb5a812877a33033323134343b8fac4bcc49ccae24cc08ab1293731d7333230323636b0842aafd55172c94c4f2d2e01bbaa38392335a53407e43d0b4b8b44f334430353e3248b44530323251d256487a41a2719249b9818595aa4251b261b9a28e92821d98b45362fb5a43cbf285bc94a098b6441626611c8bdc9291606298986e6a6a6290646c916a050cbc82c2ec907fb1d8bbedcc4ccbc92d43c688c6028a8ad0500fbaa73f4');
INSERT INTO netfloor.notice VALUES ('default', 'Reading 127.0.0.1:33087/simulated', 94, '\x08df620c2e6f90a77801aa5672ce482c2ece2cf64c51b2523230b232304042464a3a4a7ea999e91949f945c54a56d1d54a0145f925f9c9f9394a564a393929054a3a4a3ef9c9893901f945254a56d54a9e699e7929a9154a568606863a4a7e89b9a94a564aa92519864a3a4ac1258925a5c54a56863a4a9ec520a99cd4e26225abb4c49ce2541da590ca8254252b331d25cf34901c429b4b6a717251664149667e1e42d0312733b158c92aaf34274747c9373119e476332b034334b77b16fb9796f8a73925e6a5402daad5510a4acdcd2f49855a92a80413808603c824b45000391ea209e24d98877c13f312d3537353f34a1c53528a528b8b53416114aba3040d8368031d431dc3581d25e7d49c1c9054b5927f668a9255b4a18e818e85858111485a07449a8059a63a300d618939a5a9a0f08c4faa2c0199aae498ee08024e4a3a4af179a5b949a9454a5606b05033a9add52160b6391eb3a32282f27d036d6d71991d0b0b2290f751a20312fe90b071492dcb4c4e0525239028c841c4a71523e4b4024a7464a415903614c781a209248823ad2047324819e1b4924c445a3186ab01051622c11291568c484d2b100d38d38a0baef82426ade0329b2669255647c93b2fbfbc18a9a829292a4dd5510a4f2ccacbcc4b07e59d58481201319592946275949c8a3253d253c1791f94e0900aa26270ce494c294b2d2ac92c4e4d01710d418467496aae21224e405c23482152aba36484a6029c264a5273612a6a7594e293c076820c04f11273721c8b52c1991d944761055962520e38ef828c3704179a43a0544429ba0769760495ac9008a9065526c9d9a0a88d8ed551724c4f2f4a4d4f2c81f1834af37c12930b94aca2636b6b6b75e0951638f140abad6470e5955f5c90a6a4a394599c59aca4a394945e004a5941f9a5259979e9a0f4805cb0572b41794a564a86067a20084a233ea979e925194a56c6063a4a903c8f129683b41a0495cf18de310555e7f8bd334893466d2c3896936195304a43051ac9d01a1fca0355544a86e6467a86667a067a464a6013525311cd1c9059a02480548b41b5123008a92402e91f02991f3361239a3ca8e104120fcf2fca2e56b28294d0984d1b631d331d4370abc6d044c710d4a231035106e0068841ac8e1246850529bee1cd1a0b58b3c608a5598369ae310173958a9c1c1d1d71356ccc4c6a4171ee919f93026e937aa7562a592981a25801d4605580a70d4305686e375402e59a80a27c1a248d419aaf7430938619bc85839a34402d1ff29386990e6d92066038cc85248d721c6d5efc49c30891348c6149c30c5c7ef8a496a5821bfab1a84d975a1d25dffcd2bc1250c3a456470994e44232c15d23686f0b94ad3c8b3df28b4ba0dd141d258f44303fb4a004ac12dcb8a80500313d0cd6');
INSERT INTO netfloor.notice VALUES ('default', 'Reading 127.0.0.1:44128/simulated', 174, '\x08df620c3c61e2977801aa5672ce482c2ece2cf64c51b2523230b232304042c64a3a4a7ea999e91949f945c54a56d1d54a0145f925f9c9f9394a564a393929054a3a4a3ef9c9893901f945254a56d54a9e699e7929a9154a568606863a4a7e89b9a94a564aa92519864a3a4ac1258925a5c54a56863a4a9ec520a99cd4e26225abb4c49ce2541da590ca8254252b331d25cf34901c429b4b6a717251664149667e1e42d0312733b158c92aaf34274747c9373119e476332b034334b77b16fb9796f8a73925e6a5402daad5510a4acdcd2f49855a92a40413808603c824b4503082ab817813e42190986f625e627a6a6e6a5e89634a4a516a71712a288c627594a061106da063a86318aba3e49c9a930392aa56f2cf4c51b28a36d431d0b1b030300249eb80481330cb5407a6212c31a73415149ef14995252053951cd31d41c0594947293eaf343729b548c9ca00166a26b5b53a04cc36c76376544450be6fbaad2d2eb363614104f23e4a7440c21f12a02ea96599c9a9a0640412053988f8b462849c5640414b465a016943711c2c9a70a415e44806a573c26925119e0e70a715504287840728b0200916e43222d28a11a96905a201675a71c2159fc4a4155c660f7c5a31464e2ba0882323ad80b461a41590208eb4624c72b99242445a3181ab41a415902388482bc6a4a61588069c69c59592b482cb6c705a29a772b912aba3e49d975f5e8c542d951495a6ea28852716e565e6a583cad958481201319592956275949c8a3253d253c1f504a87042aab48ac1a56c624a596a514966716a0a886b08223c4b52730d21f91794a7415c23488553aba36484a60294c3515518a3a900c52bb28a5a1da5f824b0ab405682788939398e45a9e0aa0354e2c3aac5c4a41c704d00d26c08ae8287401d8bd21018ac853b8a230769a9026a4c94a4e682d35b7049627236288546c7ea2839a6a717a5a62796c0f841a5793e89c9054a56d1b1b5b5b53af0761a380f405b6ac9e0f65a7e71419a928e52667166b1928e52527a01288304e5979664e6a583122d725ba65a09ca53b2523234d003413350932f352fbd2443c9cad84047095274a184e5206df9819a2418de313420ec9f419a80b1fb0754d0f8e08f9f419ad66b63c1c93619d69046e96c40532db4d50ee5811a9b4a86e6467a86667a067ac64a60135253115d159059a0348dd412856a256010520d01d23f048a5ccc9c6a0a6f5ea08613a8b20acf2fca2e56b282d49c98dd13631d331d4370cfc4d044c710d42b310351063a063aa63a06b13a4a180d0948b50aef9a58c0ba2646285d134c738d0998ab54e4e4e8e888ab736266520b8a738ffc9c1470bfd23bb552c94a0914c50aa04ea7023c6d1829408b2f532550b60928caa741d218a4e5840e66d2b0c49134402d1df29386258d92060e732149231047fb127fd23042240d4358d2b0a461d218a4452e96a46188e895a0161b2071f2d386a1098d120760b80c06a70e2747b2528731227598c05287a109b87af1492d4b058fe5c4a2f6386a75947cf34bf34a40fd895a1d2550891492091efd820ea881b29667b1477e710974244a47c92311cc0f2d2801ab04b7f86b0199c3c427');
INSERT INTO netfloor.notice VALUES ('', 'Model ', 208, '\x7801aa5672492dcb4c4e2d56b28a564a54d2514a52d2514a56d2514a518ad551724e4cca014b552bb915e5e72a59c1942b59811507e41795285929a59664182ad5ea2885e4a3a8001985a2a25687a0394658cc013907618e91522d11e61863312745494789b039a8ae26ec1e431cee41753561f7182bd5d6c6ea2805a5966416a5a680a223d92ab524c358573705441b82e2c323bfb8041453b13a4a3e9979a989e9a94a56d1d54afe3929a080f7cecc4b51b232d451f24bcc4d55b25242d35faba3e4975a4e5021d8a59ec5cea945258999794a562545a5a93a4a8ea07836323032d33534d23532093132b23232b43232d0b33432d43630b032305002b91ebb3263133d33033353332323a8521d258fc4e2d0bcbcc4dcd41478fa4b4bcc294ed5510ac8498424c76aa5ecd44a90733d4b52730da1290ec43682243970d49425e694a6821405e72767a7962859e595e6e480126e518a1260564ac539f9250a864a3a4ace1989c5c599c5106970fac16f3638108830db880cb3c1598508b3b1b81b9425f3f3d2328b72535342f34a327394ac943022c5d844cfd0d2021ad2b5007ba52632');
INSERT INTO netfloor.notice VALUES ('default', 'Reading 127.0.0.1:53472/simulated', 241, '\x08df620c4d31cc7f7801aa5672ce482c2ece2cf64c51b2523230b232304042864a3a4a7ea999e91949f945c54a56d1d54a0145f925f9c9f9394a564a393929054a3a4a3ef9c9893901f945254a56d54a9e699e7929a9154a568606863a4a7e89b9a94a564aa925192083824b124b4a8b95ac0c75943c8b415239a9c5c54a56698939c5a93a4a219505a94a56663a4a9e692039843697d4e2e4a2cc8292ccfc3c84a0634e6662b192555e694e8e8e926f6232c8ed66560686686ef72cf62f2df14f734acc4b815a54aba314949a9b5f920ab524490926000d07904968a160045703f126cc43be897989e9a9b9a979258e292945a9c5c5a9a0308ad551828641b4818ea18e61ac8e92736a4e0e48aa5ac93f3345c92ada50c740c7c2c2c00824ad03224dc02c531d9886b0c49cd2545078c6275596804c55724c77040167251da5f8bcd2dca4d422252b0358a899d4d6ea1030db1c8fd9511141f9be81b6b6b8cc8e850511c8fb28d101097f4880baa4966526a78292114814e420e2d38a11725a010537196905a40dc571a0680209e2482bc8910c4a9e84d34a323c1de04e2bc67035a0c0822458902388482b46a4a61588069c69c505577c12935670990d4e2be9544e2bb13a4ade79f9e5c548454d495169aa8e527862515e665e3a28efc442920888a994a814aba3e4549499929e0acefba0048754101583734e624a596a514966716a0a886b08223c4b52730d2171028ef192d45c23482152aba36484a602146b200d0815c6682a40718daca25647293e09ec2a9095205e624e8e63512ab83800e562585197989403cedd20cd86e0627508949b2885fb60cdb0288e34862419488483220b56aa18115f0381b461942a20411ca58a31e11a08544140525eb5527049627236288546c7ea2839a6a717a5a62796c0f841a5793e89c9054a56d1b1b5b5b53af0ba179c07a0b56f32b80ece2f2e4853d251ca2cce2c56d2514a4a2f006590a0fcd292ccbc7450a245ae9faa95a03c252b2543033d100465069fd4bcf4920c252b63031d2548d185129683b43607553318deb104b54af07b6790a65facde313427ec9f419ad46b63c1a93619d63642693f42132db42106e581da0f4a86e6467a86667a067a864a6013525311ad4f9059a0248dd4b8806a256010520501d23f044a5ccc8c0aaa9320ad2dd470028987e71765172b59412a4ecc16a7b18e998e21b8b16968a263086a689a8128031d031d231d83581d258c7604a45685b7362d60ad4d2394d626a6b9c604cc552a72727474c4d5863033a905c5b9477e4e0ab8abe09d5aa964a5048a6205503f42019e368c14a0a597911228db0414e5d320690cd27242073369181ac05b9ea869035459919f360c0d68943870190c491de5385a98f8538711227518c35287a101b80cf1492d4b05f7c162515b95b53a4abef9a57925e036a3a101b899e89c5804ea0c17e7e4972880aa46446b1fb0442550cbc13f2fa712a206daa0f32c060b413ad2902c58aba36468006e5242542a516e1ab8f9896c1a28d793e5b65a1d2550fe0ac90477cfa13d7e904f3d8b3df28b4ba05d651d258f44303fb4a004ac12ecdb5a002cd2d051');
INSERT INTO netfloor.notice VALUES ('', 'Pair p', 237, '\x7801aa560a48cc2c52b2aa56f24bcc4d55b2522a50d251722bcacf55b28a564a548ad5510ac9073193404cc7dcfcbc7425abe8581d25dfc40a8ffc826225abbcd29c1c1d25d78ae49cd29454d7bc9482fcccbc926225abb4c49ce2541da590c4a2f4d492d0bcc4b2c4cc9cc4a4cc9ccc924a252b033d431d25c79c9cfcf2c4bce454252b031da5f0d4ccf48c12252bc35a1d2597d4e2ccf43c90a382528b4b734a402c7423aa957c33f394ac0cf58ccdcd2ccd0dcc2dcccd8d2d0d4c2c2d5c750d4cc1ee0359636060646a62646c696962666266606c6c6451aba3e45a5c92999b5802b257cfc0c0c0d0c8d2d4c2dcc8d2ccc2d8c8dcc8d002e49bc4e412b817c2334b3232f342f273528b20ae2d292a4dd551f2cb079900f1be7b6201d813be8945e920575513b6233823bfa8c423b3b824bf081c2006064646e69626c69616e686a646a616a616e63a4ac1198945a929ce89a5c5a9c510ef18181a1b1b9b1b19599a199998989b989b9aeb28792416bb2566e6a4a684e4a7a79664a416419d5e0b3220bf3c4fc9ca48cfc8c2dcd4c0ccc4ccd0ccd0dcd0d8d0c855d7c01c1a05a929b88c0619909b9893935a5ce25c0a8a1b1da5e092a2d4bcf4920c5094100cc7e0ccbcf49cd400688a88ae56f2cecc0359a6034b6c494ab53a98a2894ab5b1b53a4a9ec52ef9e57921f9e1f945d9501fe9283997821257b552702a888eae5672cecf2dc8cf4b05a739ec36c4ea280514e527c1139f999e89a9b9a991b9a985a9b1858589a53128c580dc41c02890b3f0186560646a81df2823b8bf93138b523412ad8a73f24b140c359102c110ae24c92ab524c348573719441b2ad5a2fbc242cfc2dcd8c0dcc4dcc2c4d8d2d0c8c4d455d7c002a40ae48b9c5450da046741501c921f0da0bc58909a97920acea6d54a9eb905f94525906c801cf8a0e4802d72959c328bf292124b734149ccd2d2d2d2d8c4d2c2d8dcc2c0d4c2c05247c9b928b324333911562898585a1859189998195918181a9b1b1aa3440a362b12956a75f05881db02734b137313430b1c16e08e0554db0c0c0ccc4ccc2d0dcd2d4d8dcc414eb6c0f4938181a18585b1a9b1a1b981b19199b1b985390e4bf1a40e142f1a18181a18191898591898185b185998991b1a61f81364a9a9898199b9b1b191a5998909b8dc43ca2b88b0447835119cd07475c109cf103d600d0c0c4c2ccc0c0c2c8c0d4c2d8ccd8ccdcc0d4cb0596b6a62616064626069686466666e61660c4a91bea98979a105c1a9c9f97929c54a5646c6862646a666a67a66e6c6866620e37494404a40b91da1c8d2d252cfd8dcd0c8c0dcdcccd4cc18522da41725a6a4a6385582eaa05a1d259fccb254905708d612267a26e666068606a666a050313241ab240c8d0c8c0d413584a189a5a1a51128e1a117e0c6662696a60626e6664666666616e666b4a82430edc0a8240c0d4d8d2d41d8d4c8c2c0dcd812471d61646e6c666068616a61626a686469444c15018a0e23230373132333334b230b034bac35049ac1a0c285f80a028bffb0974c78b202666d41ab3a04b723d08b6203502bc2c8d8d4d4d8ccc2d0c0dcc2c8ccccc8c214259b172b590d92ca2956075c65125543e00e022cb536ee7820bd12c163314a5968696969616e606a0a4ae866a646e61825929989a9b1a181b1a99989b1a1a18985214aa4808a0e622a2d334b4b330353130343532363430c2b0ccdcd2c2c2c4d40e586b9a1a1b1b111413bb0d55a48761819e3b3c3c4dcd4d2c204871d2494e6e6468646a6064666869646a666e6c6d80a73030b43537363630b0b334343530b70b148a00e01d71d488d168cea12301343231333330373135343534363505b1bad0900aa678c4ccdcd4ccc2c2d2c0dcc4c2ccd8cb0542186e66606c6e6a6967a16e666a6a6c69620e7635421662646667a16a066bfa1a9a99185b911b867815485542b7996a4e61a2292015af019ebeaa6802a4523506508526a04ea9e409aa60145f96599c599f9798939f0b6a94762b14f7e7149506a4a695e4a625e72a59215a8ab500b004452e5f6');
INSERT INTO netfloor.observation VALUES (1, 1767225600000, 1, 1780272000000, 0);
INSERT INTO netfloor.observation VALUES (2, 1767225600000, 1, 1780272000000, 0);
INSERT INTO netfloor.observation VALUES (3, 1767225600000, 1, 1780272000000, 0);
INSERT INTO netfloor.observation VALUES (4, 1767225600000, 1, 1780272000000, 0);
INSERT INTO netfloor.observation VALUES (5, 1767225600000, 1, 1780272000000, 0);
INSERT INTO netfloor.observation VALUES (6, 1767225600000, 1, 1780272000000, 0);
INSERT INTO netfloor.observation VALUES (7, 1767225600000, 1, 1780272000000, 0);
INSERT INTO netfloor.observation VALUES (8, 1767225600000, 1, 1780272000000, 0);
INSERT INTO netfloor.observation VALUES (9, 1767225600000, 1, 1780272000000, 0);
INSERT INTO netfloor.outage VALUES (1, 1769940000000, 1, 1769947200000, 0, 0);
INSERT INTO netfloor.outage VALUES (2, 1772359200000, 1, 1772362800000, 0, 1);
INSERT INTO netfloor.outage VALUES (3, 1775037600000, 1, 1775039400000, 0, 0);
INSERT INTO netfloor.qrtz_job_details VALUES ('netfloor', 'rounds', 'DEFAULT', NULL, 'Netfloor.Cluster.Scheduling.PollJob, Netfloor.Cluster', false, false, false, false, NULL);
INSERT INTO netfloor.qrtz_locks VALUES ('netfloor', 'STATE_ACCESS');
INSERT INTO netfloor.qrtz_locks VALUES ('netfloor', 'TRIGGER_ACCESS');
INSERT INTO netfloor.qrtz_scheduler_state VALUES ('netfloor', 'f52686adfe9242708595278878f9945b', 639337477120040893, 1000, '4.7.3');
INSERT INTO netfloor.qrtz_simple_triggers VALUES ('netfloor', 'discovery 1', 'default', -1, 2000, 8);
INSERT INTO netfloor.qrtz_simple_triggers VALUES ('netfloor', 'discovery 2', 'default', -1, 2000, 8);
INSERT INTO netfloor.qrtz_simple_triggers VALUES ('netfloor', 'discovery 3', 'default', -1, 2000, 8);
INSERT INTO netfloor.qrtz_simple_triggers VALUES ('netfloor', 'discovery 4', 'default', -1, 2000, 8);
INSERT INTO netfloor.qrtz_simple_triggers VALUES ('netfloor', 'poll 2', 'default', -1, 500, 32);
INSERT INTO netfloor.qrtz_simple_triggers VALUES ('netfloor', 'poll 3', 'default', -1, 500, 32);
INSERT INTO netfloor.qrtz_simple_triggers VALUES ('netfloor', 'poll 4', 'default', -1, 500, 33);
INSERT INTO netfloor.qrtz_simple_triggers VALUES ('netfloor', 'discovery 0', 'default', -1, 2000, 9);
INSERT INTO netfloor.qrtz_simple_triggers VALUES ('netfloor', 'poll 0', 'default', -1, 500, 33);
INSERT INTO netfloor.qrtz_simple_triggers VALUES ('netfloor', 'poll 1', 'default', -1, 500, 33);
INSERT INTO netfloor.qrtz_triggers VALUES ('netfloor', 'discovery 1', 'default', 'rounds', 'DEFAULT', NULL, 639337477124000000, 639337477104000000, 5, 'WAITING', 'SIMPLE', 639337476964000000, NULL, NULL, 2, NULL, 'poller-default', NULL, false, NULL, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '\x7b22776f726b223a225b5c7530303232646973636f766572795c75303032322c5c753030323264656661756c745c75303032322c5c753030323273686172645c75303032322c5c7530303232315c75303032322c5c7530303232355c75303032325d227d');
INSERT INTO netfloor.qrtz_triggers VALUES ('netfloor', 'discovery 2', 'default', 'rounds', 'DEFAULT', NULL, 639337477128000000, 639337477108000000, 5, 'WAITING', 'SIMPLE', 639337476968000000, NULL, NULL, 2, NULL, 'poller-default', NULL, false, NULL, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '\x7b22776f726b223a225b5c7530303232646973636f766572795c75303032322c5c753030323264656661756c745c75303032322c5c753030323273686172645c75303032322c5c7530303232325c75303032322c5c7530303232355c75303032325d227d');
INSERT INTO netfloor.qrtz_triggers VALUES ('netfloor', 'discovery 3', 'default', 'rounds', 'DEFAULT', NULL, 639337477132000000, 639337477112000000, 5, 'WAITING', 'SIMPLE', 639337476972000000, NULL, NULL, 2, NULL, 'poller-default', NULL, false, NULL, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '\x7b22776f726b223a225b5c7530303232646973636f766572795c75303032322c5c753030323264656661756c745c75303032322c5c753030323273686172645c75303032322c5c7530303232335c75303032322c5c7530303232355c75303032325d227d');
INSERT INTO netfloor.qrtz_triggers VALUES ('netfloor', 'discovery 4', 'default', 'rounds', 'DEFAULT', NULL, 639337477136000000, 639337477116000000, 5, 'WAITING', 'SIMPLE', 639337476976000000, NULL, NULL, 2, NULL, 'poller-default', NULL, false, NULL, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '\x7b22776f726b223a225b5c7530303232646973636f766572795c75303032322c5c753030323264656661756c745c75303032322c5c753030323273686172645c75303032322c5c7530303232345c75303032322c5c7530303232355c75303032325d227d');
INSERT INTO netfloor.qrtz_triggers VALUES ('netfloor', 'poll 3', 'default', 'rounds', 'DEFAULT', NULL, 639337477123000000, 639337477118000000, 5, 'WAITING', 'SIMPLE', 639337476963000000, NULL, NULL, 2, NULL, 'poller-default', NULL, false, NULL, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '\x7b22776f726b223a225b5c7530303232706f6c6c5c75303032322c5c753030323264656661756c745c75303032322c5c753030323273686172645c75303032322c5c7530303232335c75303032322c5c7530303232355c75303032325d227d');
INSERT INTO netfloor.qrtz_triggers VALUES ('netfloor', 'poll 4', 'default', 'rounds', 'DEFAULT', NULL, 639337477124000000, 639337477119000000, 5, 'WAITING', 'SIMPLE', 639337476959000000, NULL, NULL, 2, NULL, 'poller-default', NULL, false, NULL, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '\x7b22776f726b223a225b5c7530303232706f6c6c5c75303032322c5c753030323264656661756c745c75303032322c5c753030323273686172645c75303032322c5c7530303232345c75303032322c5c7530303232355c75303032325d227d');
INSERT INTO netfloor.qrtz_triggers VALUES ('netfloor', 'discovery 0', 'default', 'rounds', 'DEFAULT', NULL, 639337477140000000, 639337477120000000, 5, 'WAITING', 'SIMPLE', 639337476960000000, NULL, NULL, 2, NULL, 'poller-default', NULL, false, NULL, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '\x7b22776f726b223a225b5c7530303232646973636f766572795c75303032322c5c753030323264656661756c745c75303032322c5c753030323273686172645c75303032322c5c7530303232305c75303032322c5c7530303232355c75303032325d227d');
INSERT INTO netfloor.qrtz_triggers VALUES ('netfloor', 'poll 0', 'default', 'rounds', 'DEFAULT', NULL, 639337477125000000, 639337477120000000, 5, 'WAITING', 'SIMPLE', 639337476960000000, NULL, NULL, 2, NULL, 'poller-default', NULL, false, NULL, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '\x7b22776f726b223a225b5c7530303232706f6c6c5c75303032322c5c753030323264656661756c745c75303032322c5c753030323273686172645c75303032322c5c7530303232305c75303032322c5c7530303232355c75303032325d227d');
INSERT INTO netfloor.qrtz_triggers VALUES ('netfloor', 'poll 1', 'default', 'rounds', 'DEFAULT', NULL, 639337477126000000, 639337477121000000, 5, 'WAITING', 'SIMPLE', 639337476961000000, NULL, NULL, 2, NULL, 'poller-default', NULL, false, NULL, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '\x7b22776f726b223a225b5c7530303232706f6c6c5c75303032322c5c753030323264656661756c745c75303032322c5c753030323273686172645c75303032322c5c7530303232315c75303032322c5c7530303232355c75303032325d227d');
INSERT INTO netfloor.qrtz_triggers VALUES ('netfloor', 'poll 2', 'default', 'rounds', 'DEFAULT', NULL, 639337477122000000, 639337477117000000, 5, 'WAITING', 'SIMPLE', 639337476962000000, NULL, NULL, 2, NULL, 'poller-default', NULL, false, NULL, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '\x7b22776f726b223a225b5c7530303232706f6c6c5c75303032322c5c753030323264656661756c745c75303032322c5c753030323273686172645c75303032322c5c7530303232325c75303032322c5c7530303232355c75303032325d227d');
INSERT INTO netfloor.setting VALUES ('heartbeat', '1798150911608');
INSERT INTO netfloor.sighting OVERRIDING SYSTEM VALUE VALUES (334, 1798150912104, 'nms-a', '\x78018aae56f24ead54b252323432d733d033d033b43235363137d22fcecc2dcd492c494d51d251722c51b25232323032d33534d23532093132b23232b43235d233343031b630d23630b0323050d251f22f2d49cecf4d55b2aa560a4f2c49ce484d51b28aae56f24b048929a59664182ae928f9a566a66724e517152b59452be5e4a414288024140c8cacc0c6c04823b0b052ac8e924f62718953695e4a4eaa92555e694e8e8e52406a2a447b7e71411a589d82a1b9919ea1999e819e918221c81b067a464ab1b53ac8961be1b2dc08c3726390a146445a6e84b0dc1866b9a101baedc6b86c37c6b0dd8414db8d11b69bc06db7508aad8dd5510ac8cfc9014546407e51493188416c44c23580a206a431b824b1a4b458c9ca5047c93923312f3d3505641428366a7540116b448c22636445469826d5ea28f996169704a526a638a62766e62959a525e614a7d6ea2841a21fe4855a1d258fd4c42250c2229c7874e04af045b1734e7e7236c86c25c7e26c5092c591d48d8d4d2d1169dd31afb83cb5088f72c05072464826d80a0b0b63534882868422d85648181b991898c082d210cc3056b2b2303636aa057939bfb824b4a02413948f4081aea3e491581c945a5c925804caa1f070724bcccc292d82e79390fcfc6c252b2558bed2333030343035b150d251022944894350a083049174079724e616285999195b1a1b9b9b989b1b5898181a5b981919eb28815467e6a543f2636d2c00b3593649');
INSERT INTO netfloor.store VALUES (1, '2938a1fe', 1);
SELECT pg_catalog.setval('netfloor.component_id_seq', 9, true);
SELECT pg_catalog.setval('netfloor.event_id_seq', 46, true);
SELECT pg_catalog.setval('netfloor.notice_version', 250, true);
SELECT pg_catalog.setval('netfloor.sighting_id_seq', 334, true);
ALTER TABLE ONLY netfloor.component
    ADD CONSTRAINT component_name_key UNIQUE (name);
ALTER TABLE ONLY netfloor.component
    ADD CONSTRAINT component_pkey PRIMARY KEY (id);
ALTER TABLE ONLY netfloor.device
    ADD CONSTRAINT device_pkey PRIMARY KEY (address);
ALTER TABLE ONLY netfloor.event
    ADD CONSTRAINT event_pkey PRIMARY KEY (id);
ALTER TABLE ONLY netfloor.instance
    ADD CONSTRAINT instance_pkey PRIMARY KEY (id);
ALTER TABLE ONLY netfloor.link
    ADD CONSTRAINT link_pkey PRIMARY KEY (name);
ALTER TABLE ONLY netfloor.notice
    ADD CONSTRAINT notice_pkey PRIMARY KEY (audience, name);
ALTER TABLE ONLY netfloor.observation
    ADD CONSTRAINT observation_pkey PRIMARY KEY (component, start, source);
ALTER TABLE ONLY netfloor.outage
    ADD CONSTRAINT outage_pkey PRIMARY KEY (component, start, source);
ALTER TABLE ONLY netfloor.qrtz_blob_triggers
    ADD CONSTRAINT qrtz_blob_triggers_pkey PRIMARY KEY (sched_name, trigger_name, trigger_group);
ALTER TABLE ONLY netfloor.qrtz_calendars
    ADD CONSTRAINT qrtz_calendars_pkey PRIMARY KEY (sched_name, calendar_name);
ALTER TABLE ONLY netfloor.qrtz_cron_triggers
    ADD CONSTRAINT qrtz_cron_triggers_pkey PRIMARY KEY (sched_name, trigger_name, trigger_group);
ALTER TABLE ONLY netfloor.qrtz_execution_history
    ADD CONSTRAINT qrtz_execution_history_pkey PRIMARY KEY (sched_name, entry_id);
ALTER TABLE ONLY netfloor.qrtz_fired_triggers
    ADD CONSTRAINT qrtz_fired_triggers_pkey PRIMARY KEY (sched_name, entry_id);
ALTER TABLE ONLY netfloor.qrtz_job_details
    ADD CONSTRAINT qrtz_job_details_pkey PRIMARY KEY (sched_name, job_name, job_group);
ALTER TABLE ONLY netfloor.qrtz_job_status
    ADD CONSTRAINT qrtz_job_status_pkey PRIMARY KEY (sched_name, job_group, job_name);
ALTER TABLE ONLY netfloor.qrtz_locks
    ADD CONSTRAINT qrtz_locks_pkey PRIMARY KEY (sched_name, lock_name);
ALTER TABLE ONLY netfloor.qrtz_misfire_history
    ADD CONSTRAINT qrtz_misfire_history_pkey PRIMARY KEY (sched_name, entry_id);
ALTER TABLE ONLY netfloor.qrtz_paused_job_grps
    ADD CONSTRAINT qrtz_paused_job_grps_pkey PRIMARY KEY (sched_name, job_group);
ALTER TABLE ONLY netfloor.qrtz_paused_trigger_grps
    ADD CONSTRAINT qrtz_paused_trigger_grps_pkey PRIMARY KEY (sched_name, trigger_group);
ALTER TABLE ONLY netfloor.qrtz_scheduler_state
    ADD CONSTRAINT qrtz_scheduler_state_pkey PRIMARY KEY (sched_name, instance_name);
ALTER TABLE ONLY netfloor.qrtz_simple_triggers
    ADD CONSTRAINT qrtz_simple_triggers_pkey PRIMARY KEY (sched_name, trigger_name, trigger_group);
ALTER TABLE ONLY netfloor.qrtz_simprop_triggers
    ADD CONSTRAINT qrtz_simprop_triggers_pkey PRIMARY KEY (sched_name, trigger_name, trigger_group);
ALTER TABLE ONLY netfloor.qrtz_triggers
    ADD CONSTRAINT qrtz_triggers_pkey PRIMARY KEY (sched_name, trigger_name, trigger_group);
ALTER TABLE ONLY netfloor.setting
    ADD CONSTRAINT setting_pkey PRIMARY KEY (name);
ALTER TABLE ONLY netfloor.sighting
    ADD CONSTRAINT sighting_pkey PRIMARY KEY (id);
CREATE INDEX idx_qrtz_eh_fire_inst ON netfloor.qrtz_execution_history USING btree (sched_name, fire_instance_id);
CREATE INDEX idx_qrtz_eh_fired_time ON netfloor.qrtz_execution_history USING btree (sched_name, fired_time);
CREATE INDEX idx_qrtz_eh_inst ON netfloor.qrtz_execution_history USING btree (sched_name, instance_name);
CREATE INDEX idx_qrtz_eh_job_time ON netfloor.qrtz_execution_history USING btree (sched_name, job_group, job_name, fired_time);
CREATE INDEX idx_qrtz_eh_trig_time ON netfloor.qrtz_execution_history USING btree (sched_name, trigger_group, trigger_name, fired_time);
CREATE INDEX idx_qrtz_ft_inst_job_req_rcvry ON netfloor.qrtz_fired_triggers USING btree (sched_name, instance_name, requests_recovery);
CREATE INDEX idx_qrtz_ft_j_g ON netfloor.qrtz_fired_triggers USING btree (sched_name, job_name, job_group);
CREATE INDEX idx_qrtz_ft_t_g ON netfloor.qrtz_fired_triggers USING btree (sched_name, trigger_name, trigger_group);
CREATE INDEX idx_qrtz_j_g_n ON netfloor.qrtz_job_details USING btree (sched_name, job_group, job_name);
CREATE INDEX idx_qrtz_mh_inst ON netfloor.qrtz_misfire_history USING btree (sched_name, instance_name);
CREATE INDEX idx_qrtz_mh_misfire_time ON netfloor.qrtz_misfire_history USING btree (sched_name, misfire_time);
CREATE INDEX idx_qrtz_t_c ON netfloor.qrtz_triggers USING btree (sched_name, calendar_name);
CREATE INDEX idx_qrtz_t_g_n ON netfloor.qrtz_triggers USING btree (sched_name, trigger_group, trigger_name);
CREATE INDEX idx_qrtz_t_j ON netfloor.qrtz_triggers USING btree (sched_name, job_name, job_group);
CREATE INDEX idx_qrtz_t_nft_st ON netfloor.qrtz_triggers USING btree (sched_name, trigger_state, next_fire_time, priority DESC, misfire_instr);
CREATE INDEX notice_version_idx ON netfloor.notice USING btree (version);
ALTER TABLE ONLY netfloor.observation
    ADD CONSTRAINT observation_component_fkey FOREIGN KEY (component) REFERENCES netfloor.component(id);
ALTER TABLE ONLY netfloor.outage
    ADD CONSTRAINT outage_component_fkey FOREIGN KEY (component) REFERENCES netfloor.component(id);
ALTER TABLE ONLY netfloor.qrtz_blob_triggers
    ADD CONSTRAINT qrtz_blob_triggers_sched_name_trigger_name_trigger_group_fkey FOREIGN KEY (sched_name, trigger_name, trigger_group) REFERENCES netfloor.qrtz_triggers(sched_name, trigger_name, trigger_group) ON DELETE CASCADE;
ALTER TABLE ONLY netfloor.qrtz_cron_triggers
    ADD CONSTRAINT qrtz_cron_triggers_sched_name_trigger_name_trigger_group_fkey FOREIGN KEY (sched_name, trigger_name, trigger_group) REFERENCES netfloor.qrtz_triggers(sched_name, trigger_name, trigger_group) ON DELETE CASCADE;
ALTER TABLE ONLY netfloor.qrtz_simple_triggers
    ADD CONSTRAINT qrtz_simple_triggers_sched_name_trigger_name_trigger_group_fkey FOREIGN KEY (sched_name, trigger_name, trigger_group) REFERENCES netfloor.qrtz_triggers(sched_name, trigger_name, trigger_group) ON DELETE CASCADE;
ALTER TABLE ONLY netfloor.qrtz_simprop_triggers
    ADD CONSTRAINT qrtz_simprop_triggers_sched_name_trigger_name_trigger_grou_fkey FOREIGN KEY (sched_name, trigger_name, trigger_group) REFERENCES netfloor.qrtz_triggers(sched_name, trigger_name, trigger_group) ON DELETE CASCADE;
ALTER TABLE ONLY netfloor.qrtz_triggers
    ADD CONSTRAINT qrtz_triggers_sched_name_job_name_job_group_fkey FOREIGN KEY (sched_name, job_name, job_group) REFERENCES netfloor.qrtz_job_details(sched_name, job_name, job_group);
