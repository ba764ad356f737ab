//! The site editor behind the API: it tries shapes on the last minutes, and saves them.

mod amend;
mod recent;
mod shapes;

use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::SystemTime;
use std::{fs, io};

use pedway_core::{Site, Timestamp, text};
use pedway_pipeline::DetectedSet;
use pedway_server::{Answer, Endpoint, Question};
use pedway_stitch::Stitcher;
use pedway_store::files::{self, cannot};
use serde::Deserialize;
use serde_json::json;

use self::recent::Recent;
use self::shapes::Shapes;
use crate::history::in_background;
use crate::lock::lock;
use crate::monitor::json;

pub(crate) struct Editor {
    file: PathBuf,
    recent: Mutex<Recent>,
    /// Held through a save, so that of two at once the second finds the file changed.
    saved: Mutex<()>,
    pending: Mutex<Option<SiteChange>>,
}

/// A site that has been saved, and is yet to take effect.
pub(crate) struct SiteChange {
    pub(crate) site: Site,
    /// What to say of it in the event.
    pub(crate) message: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Draft {
    /// Of the file that the shapes were read from.
    revision: String,
    shapes: Shapes,
}

/// An HTTP status, and the cause.
type Refusal = (u16, String);

impl Editor {
    pub(crate) fn new(file: &Path) -> Self {
        let (recent, saved, pending) = Default::default();
        Self { file: file.to_owned(), recent, saved, pending }
    }

    pub(crate) fn observe(&self, set: &DetectedSet) {
        lock(&self.recent).push(set);
    }

    pub(crate) fn has_change(&self) -> bool {
        lock(&self.pending).is_some()
    }

    pub(crate) fn take_change(&self) -> Option<SiteChange> {
        lock(&self.pending).take()
    }

    /// `running` is the site in force.
    pub(crate) fn answer(&self, question: &Question, running: &Site) -> Option<Answer> {
        let answer = match question.endpoint {
            Endpoint::Shapes => self.shapes(),
            Endpoint::Preview => self.preview(&question.body, running),
            Endpoint::Save => self.save(&question.body, running),
            _ => return None,
        };
        Some(answer.map_or_else(|(status, cause)| Answer::Refusal(status, cause), Answer::Json))
    }

    fn shapes(&self) -> Result<String, Refusal> {
        let text = self.read()?;
        let site = Site::parse(&text, &self.name()).map_err(|error| (409, error.to_string()))?;
        Ok(json(&json!({ "revision": revision(&text), "shapes": Shapes::of(&site) })))
    }

    fn preview(&self, body: &[u8], running: &Site) -> Result<String, Refusal> {
        let (_, site) = self.amended(body, running)?;
        let recent = lock(&self.recent).clone();
        let preview =
            in_background(|| recent.count(&site)).map_err(|error| (500, error.to_string()))?;
        Ok(json(&preview))
    }

    fn save(&self, body: &[u8], running: &Site) -> Result<String, Refusal> {
        let _alone = lock(&self.saved);
        let (text, site) = self.amended(body, running)?;
        Stitcher::new(&site).map_err(|error| (422, error.to_string()))?;
        let earlier = self.replace_file(&text).map_err(|error| (500, error.to_string()))?;
        let earlier = earlier.file_name().unwrap_or_default().to_string_lossy();
        let message = format!(
            "the site was edited ({}); the earlier one is {earlier}",
            shapes::changes(running, &site)
        );
        *lock(&self.pending) = Some(SiteChange { site, message });
        Ok(json(&json!({ "revision": revision(&text), "earlier": earlier })))
    }

    /// The file's text with the shapes in `body`, and the running site with them.
    fn amended(&self, body: &[u8], running: &Site) -> Result<(String, Site), Refusal> {
        let draft: Draft = serde_json::from_slice(body)
            .map_err(|error| (400, format!("these are no shapes: {error}")))?;
        let text = self.read()?;
        if draft.revision != revision(&text) {
            return Err((
                409,
                format!("{} has changed since it was read; load the page again", self.name()),
            ));
        }
        let text = amend::with_shapes(&text, &draft.shapes).ok_or_else(|| {
            (
                409,
                format!(
                    "{} is laid out in a way that cannot be kept; edit it by hand",
                    self.name()
                ),
            )
        })?;
        // A line number would be of a text that nobody has seen.
        let invalid = |error: pedway_core::SiteError| match error {
            pedway_core::SiteError::Invalid { cause, .. } => (422, cause),
            other => (422, other.to_string()),
        };
        let (stored, mut site) =
            (Site::parse(&text, &self.name()).map_err(invalid)?, running.clone());
        (site.area, site.routes, site.lines, site.zones) =
            (stored.area, stored.routes, stored.lines, stored.zones);
        site.model = stored.model;
        site.validate(&self.name()).map_err(invalid)?;
        Ok((text, site))
    }

    /// Keeps the present file beside it, under the time of the change, and returns that copy's path.
    fn replace_file(&self, text: &str) -> io::Result<PathBuf> {
        let file = self.file.canonicalize().map_err(cannot("read", &self.file))?;
        let since_1970 = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        let now = files::time_as_name(Timestamp::from_micros(since_1970.as_micros() as i64));
        let earlier = file.with_extension(format!("until-{now}.toml"));
        let permissions = file.metadata().map_err(cannot("read", &file))?.permissions();
        for (path, content) in [
            (&earlier, &*fs::read(&file).map_err(cannot("read", &file))?),
            (&file, text.as_bytes()),
        ] {
            files::replace(path, content)?;
            // Some file systems have none.
            fs::set_permissions(path, permissions.clone()).ok();
        }
        Ok(earlier)
    }

    fn read(&self) -> Result<String, Refusal> {
        let failed = |cause: &dyn std::fmt::Display| (500, format!("{}: {cause}", self.name()));
        text::decode(&fs::read(&self.file).map_err(|it| failed(&it))?).map_err(|it| failed(&it))
    }

    /// Where the file is on this machine is of no use to a browser.
    fn name(&self) -> String {
        self.file.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }
}

fn revision(text: &str) -> String {
    format!("{:08x}", crc32fast::hash(text.as_bytes()))
}
