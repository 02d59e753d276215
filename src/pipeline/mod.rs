//! From pipeline.toml to a published region. Only this module knows about caches and schedulers.

pub mod api;
mod bench;
mod build;
mod cache;
mod clean;
mod cli;
mod config;
mod dry_run;
mod export;
mod gate;
mod history;
mod keys;
mod measure;
mod pieces;
mod project;
mod publish;
mod resources;
mod shards;
mod slurm;
mod sources;
mod stages;
mod status;
mod steps;
mod work;
