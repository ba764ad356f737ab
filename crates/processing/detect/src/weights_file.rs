//! The weights file. All numbers are little-endian.
//!
//! `HAHOG\0`, the version (u16), the classifier, from version 2 the screen, and last a CRC-32 of
//! everything before. Each perceptron is its number of layers (u16), which is 0 if there is no
//! screen, and for each layer its outputs (u16), its weights input by input (f32) and its biases
//! (f32). The version says how much of the descriptor the classifier reads.

use ndarray::{Array1, Array2};

use crate::Network;
use crate::descriptor::{FEATURES, OUTLINE, VERSION_1_FEATURES};
use crate::layer::Layer;
use crate::perceptron::{MAX_WIDTH, OUTPUTS};

const MAGIC: &[u8] = b"HAHOG\0";
const VERSION: u16 = 2;

/// Trained weights are below 10. Within this no sum overflows.
const MAX_WEIGHT: f32 = 1e3;
const MAX_LAYERS: usize = 5;

/// Why bytes are not usable weights.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum WeightsError {
    /// The bytes do not start as a weights file does.
    #[error("not a weights file; name one written by `pedway train`")]
    NotWeights,
    /// The file has this format version, which this release does not read.
    #[error("weights format {0}, but this pedway reads up to {VERSION}; upgrade pedway")]
    Version(u16),
    /// The file is cut short, or fails its checksum.
    #[error("the weights are damaged; copy the file again, or train anew")]
    Damaged,
    /// The file is whole, but holds no network that pedway runs.
    #[error(
        "the limit is {MAX_LAYERS} layers of {MAX_WIDTH} units, with {OUTPUTS} outputs and weights \
         up to {MAX_WEIGHT}; make them with `pedway train`"
    )]
    Unsuitable,
}

impl Network {
    /// No weights file is larger.
    pub const MAX_FILE_BYTES: u64 = (2 * MAX_LAYERS * (FEATURES + 2) * MAX_WIDTH * 4) as u64;

    /// Reads the content of a weights file. Fails if it is none, is of a later version, is damaged,
    /// or exceeds the limits of a network.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, WeightsError> {
        let mut rest = bytes.strip_prefix(MAGIC).ok_or(WeightsError::NotWeights)?;
        let version = match take_u16(&mut rest) {
            Some(known @ 1..=VERSION) => known,
            Some(other) => return Err(WeightsError::Version(other)),
            None => return Err(WeightsError::Damaged),
        };
        let is_sound =
            |(content, sum): (&[u8], &[u8; 4])| crc32fast::hash(content).to_le_bytes() == *sum;
        if !bytes.split_last_chunk().is_some_and(is_sound) {
            return Err(WeightsError::Damaged);
        }
        let network = take_network(&mut rest, version);
        network.filter(|_| rest.len() == size_of::<u32>()).ok_or(WeightsError::Unsuitable)
    }

    /// Returns the content of a weights file that holds this network, in the oldest version that can.
    pub fn to_bytes(&self) -> Vec<u8> {
        let version = if self.classifier.inputs() == VERSION_1_FEATURES { 1 } else { VERSION };
        let mut bytes = [MAGIC, &version.to_le_bytes()].concat();
        put_layers(self.classifier.layers(), &mut bytes);
        if version > 1 {
            put_layers(self.screen.as_ref().map_or(&[], |screen| screen.layers()), &mut bytes);
        }
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        bytes
    }
}

fn put_layers(layers: &[Layer], bytes: &mut Vec<u8>) {
    bytes.extend((layers.len() as u16).to_le_bytes());
    for layer in layers {
        bytes.extend((layer.biases.len() as u16).to_le_bytes());
        bytes.extend(
            layer.weights.iter().chain(&layer.biases).flat_map(|value| value.to_le_bytes()),
        );
    }
}

fn take_network(rest: &mut &[u8], version: u16) -> Option<Network> {
    let (classifier, screen) = match version {
        1 => (take_layers(rest, VERSION_1_FEATURES)?, Vec::new()),
        _ => (take_layers(rest, FEATURES)?, take_layers(rest, OUTLINE.len())?),
    };
    let screen = (!screen.is_empty()).then_some(screen);
    (!classifier.is_empty()).then(|| Network::new(classifier, screen))
}

fn take_layers(rest: &mut &[u8], mut inputs: usize) -> Option<Vec<Layer>> {
    let count = take_u16(rest).filter(|&count| usize::from(count) <= MAX_LAYERS)?;
    let mut layers = Vec::new();
    for _ in 0..count {
        let outputs =
            take_u16(rest).map(usize::from).filter(|width| (1..=MAX_WIDTH).contains(width))?;
        let weights =
            Array2::from_shape_vec((inputs, outputs), take_floats(rest, inputs * outputs)?).ok()?;
        layers.push(Layer { weights, biases: Array1::from(take_floats(rest, outputs)?) });
        inputs = outputs;
    }
    (inputs == OUTPUTS || layers.is_empty()).then_some(layers)
}

fn take_u16(rest: &mut &[u8]) -> Option<u16> {
    Some(u16::from_le_bytes(rest.split_off(..2)?.try_into().ok()?))
}

fn take_floats(rest: &mut &[u8], count: usize) -> Option<Vec<f32>> {
    let floats =
        rest.split_off(..4 * count)?.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes));
    floats.map(|value| (value.abs() <= MAX_WEIGHT).then_some(value)).collect()
}
