//! Examples from a user's recording and labels.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::path::Path;

use pedway_capture::Recording;
use pedway_detect::Network;
use pedway_detect::training::{Examples, Label, Miner};
use pedway_table::Table;

use crate::PipelineError;
use crate::heads::find_heads_in;

/// Nearer the edge of the area than this, a window may be on a head outside that has no label.
const UNLABELLED_RIM_M: f64 = 0.15;

/// About 1.4 GB. Frames after that are not used.
const MAX_EXAMPLES: usize = 2_000_000;

/// A user's labelled frames, ready to train on.
pub struct OwnFrames {
    /// Never empty.
    pub(super) examples: Examples,
    frames: usize,
}

impl OwnFrames {
    /// `labels` is a table of `frame,x,y` and optionally `height`. A frame that it names must have
    /// a row for every head in the area; a row with x and y empty says that there is none.
    pub fn read(
        mut recording: Recording,
        input: &Path,
        labels: &Path,
        network: &Network,
        threads: NonZeroUsize,
    ) -> Result<Self, PipelineError> {
        let (site, by_frame) = (recording.site().clone(), read_labels(labels)?);
        let is_labelled =
            |[x_m, y_m]: [f64; 2]| site.area.depth_inside_m(x_m, y_m) > UNLABELLED_RIM_M;
        let mut miner = Miner::new(&site.detect, network.clone(), 1.0, 0);
        let mut own = Self { examples: Examples::default(), frames: 0 };
        find_heads_in(&mut recording, input, threads, |set| {
            if let Some(heads) =
                by_frame.get(&set.index).filter(|_| own.examples.len() < MAX_EXAMPLES)
            {
                miner.mine(&set.map, heads, is_labelled, &mut own.examples);
                own.frames += 1;
            }
            Ok(())
        })?;
        let has_heads = by_frame.values().any(|heads| !heads.is_empty());
        if own.examples.is_empty() || (has_heads && own.examples.heads() == 0) {
            let cause = "no label lies on anything in the recording; give frames counted from 0, \
                         and x and y in the site's metres";
            return Err(PipelineError::Empty { path: labels.to_owned(), cause });
        }
        Ok(own)
    }

    /// How many labelled frames were found in the recording.
    pub fn frames(&self) -> usize {
        self.frames
    }
}

fn read_labels(path: &Path) -> Result<BTreeMap<u64, Vec<Label>>, PipelineError> {
    let mut table = Table::open(path, &["frame", "x", "y"])?;
    let (frame, x, y) = (table.column("frame")?, table.column("x")?, table.column("y")?);
    let height = table.optional_column("height")?;
    let mut by_frame: BTreeMap<u64, Vec<Label>> = BTreeMap::new();
    while let Some(row) = table.next_row()? {
        let heads = by_frame.entry(row.count(frame)?).or_default();
        if !(row.is_missing(x) && row.is_missing(y)) {
            let position_m = [row.number(x)?, row.number(y)?];
            heads.push(Label {
                position_m,
                height_m: row.optional_number(height)?,
                radius_m: Label::HEAD_RADIUS_M,
                is_in_view: true,
            });
        }
    }
    Ok(by_frame)
}
