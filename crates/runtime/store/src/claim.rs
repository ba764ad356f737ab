//! Checks, before any work, that a result may be written where it is to go.

use std::path::{Component, Path, PathBuf};

use pedway_core::Site;

use crate::read::holds_site;
use crate::{RunStatus, StoreError, files, layout};

/// Makes the folder of `file`, and refuses a file that exists unless `force` is set.
pub fn file(file: &Path, force: bool) -> Result<(), StoreError> {
    spare_live_runs(file)?;
    if !force && file.exists() {
        return Err(StoreError::Exists(file.to_owned()));
    }
    Ok(files::make_folder(files::folder_of(file))?)
}

/// Makes `folder`, and refuses one that holds any of `results` unless `force` is set.
pub fn folder(folder: &Path, results: &[impl AsRef<Path>], force: bool) -> Result<(), StoreError> {
    let results: Vec<_> = results.iter().map(|name| folder.join(name)).collect();
    // First, so that --force is not advised where it cannot help.
    results.iter().map(PathBuf::as_path).chain([folder]).try_for_each(spare_live_runs)?;
    files::make_folder(folder)?;
    results.iter().try_for_each(|result| file(result, force))
}

/// The files that a replay of `site` into `folder` would write.
pub fn dataset_files(site: &Site, folder: &Path) -> Vec<&'static str> {
    let site_file = (!holds_site(folder, site)).then_some(layout::SITE);
    layout::tables_of(site).chain([layout::PICTURE, layout::RUN]).chain(site_file).collect()
}

/// Claims `out` for the dataset of `site` that is made from `inputs`. A site file that someone has
/// written or edited is not a result, so not even `force` replaces it.
pub fn dataset(
    site: &Site,
    inputs: &[impl AsRef<Path>],
    out: &Path,
    force: bool,
) -> Result<(), StoreError> {
    let (results, site_file) = (dataset_files(site, out), out.join(layout::SITE));
    spare_live_runs(&out.join(layout::RUN))?;
    // A folder here is a recording, whose earlier results may lie in it.
    let input_files: Vec<_> = inputs.iter().filter(|input| !input.as_ref().is_dir()).collect();
    spare_inputs(results.iter().map(|name| out.join(name)), &input_files)?;
    if results.contains(&layout::SITE)
        && let Ok(text) = std::fs::read(&site_file)
        && !is_generated(&site_file, &text)
    {
        return Err(StoreError::OtherSite(site_file));
    }
    folder(out, &results, force)
}

fn is_generated(site_file: &Path, text: &[u8]) -> bool {
    Site::load(site_file).is_ok_and(|site| site.to_toml().as_bytes() == text)
}

/// Refuses a place that a live run owns: its tables, records, earlier hours, depth and journals.
/// Other names in its folder are free, so that a report can lie beside its data.
pub fn spare_live_runs(path: &Path) -> Result<(), StoreError> {
    // A rename replaces a link and a write follows it, so both ends count.
    let link = path.file_name().map(|name| resolved(files::folder_of(path)).join(name));
    for place in link.into_iter().chain([resolved(path)]) {
        for entry in place.ancestors() {
            if let (Some(run), Some(name)) = (entry.parent(), entry.file_name())
                && layout::belongs_to_live_run(&name.to_string_lossy())
                && RunStatus::is_live(run)
            {
                return Err(StoreError::LiveRun { path: path.to_owned(), run: run.to_owned() });
            }
        }
    }
    Ok(())
}

/// Refuses to write over any of `inputs`, or over the trajectories of one that is a run's folder.
pub fn spare_inputs(
    outputs: impl IntoIterator<Item = impl AsRef<Path>>,
    inputs: &[impl AsRef<Path>],
) -> Result<(), StoreError> {
    for output in outputs {
        let (output, mut inputs) = (output.as_ref(), inputs.iter().map(AsRef::as_ref));
        if inputs.any(|it| is_same(it, output) || is_same(&it.join(layout::TRAJECTORIES), output)) {
            return Err(StoreError::IsInput(output.to_owned()));
        }
    }
    Ok(())
}

/// Whether two paths lead to one file or folder that exists.
pub fn is_same(a: &Path, b: &Path) -> bool {
    a.canonicalize().is_ok_and(|a| b.canonicalize().is_ok_and(|b| a == b))
}

/// Where `path` will lead once its missing folders are made: absolute, with no link and no `..`.
pub fn resolved(path: &Path) -> PathBuf {
    let mut place = PathBuf::new();
    for part in std::path::absolute(path).as_deref().unwrap_or(path).components() {
        match part {
            Component::ParentDir => _ = place.pop(),
            _ => place.push(part),
        }
        place = place.canonicalize().unwrap_or(place);
    }
    place
}
