//! The weights file. All numbers are little-endian.
//!
//! `HAHOG\0`, the version (u16), the number of layers (u16); for each layer its outputs (u16), its
//! weights input by input (f32) and its biases (f32); last a CRC-32 of everything before.

use ndarray::{Array1, Array2};

use crate::Network;
use crate::descriptor::FEATURES;
use crate::layer::Layer;
use crate::network::{MAX_WIDTH, OUTPUTS};

const MAGIC: &[u8] = b"HAHOG\0";
const VERSION: u16 = 1;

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
    #[error("weights format {0}, but this pedway reads {VERSION}; upgrade pedway")]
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
    pub const MAX_FILE_BYTES: u64 = (MAX_LAYERS * (MAX_WIDTH + 2) * MAX_WIDTH * 4) as u64;

    /// Reads the content of a weights file. Fails if it is none, is of a later version, is damaged,
    /// or exceeds the limits of a network.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, WeightsError> {
        let mut rest = bytes.strip_prefix(MAGIC).ok_or(WeightsError::NotWeights)?;
        match take_u16(&mut rest) {
            Some(VERSION) => {}
            Some(other) => return Err(WeightsError::Version(other)),
            None => return Err(WeightsError::Damaged),
        }
        let is_sound =
            |(content, sum): (&[u8], &[u8; 4])| crc32fast::hash(content).to_le_bytes() == *sum;
        if !bytes.split_last_chunk().is_some_and(is_sound) {
            return Err(WeightsError::Damaged);
        }
        let layers = take_layers(&mut rest).filter(|_| rest.len() == size_of::<u32>());
        layers.map(Self::new).ok_or(WeightsError::Unsuitable)
    }

    /// Returns the content of a weights file that holds this network.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes =
            [MAGIC, &VERSION.to_le_bytes(), &(self.layers().len() as u16).to_le_bytes()].concat();
        for layer in self.layers() {
            bytes.extend((layer.biases.len() as u16).to_le_bytes());
            bytes.extend(
                layer.weights.iter().chain(&layer.biases).flat_map(|value| value.to_le_bytes()),
            );
        }
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        bytes
    }
}

fn take_layers(rest: &mut &[u8]) -> Option<Vec<Layer>> {
    let count = take_u16(rest).filter(|&count| usize::from(count) <= MAX_LAYERS)?;
    let (mut layers, mut inputs) = (Vec::new(), FEATURES);
    for _ in 0..count {
        let outputs =
            take_u16(rest).map(usize::from).filter(|width| (1..=MAX_WIDTH).contains(width))?;
        let weights =
            Array2::from_shape_vec((inputs, outputs), take_floats(rest, inputs * outputs)?).ok()?;
        layers.push(Layer { weights, biases: Array1::from(take_floats(rest, outputs)?) });
        inputs = outputs;
    }
    (inputs == OUTPUTS).then_some(layers)
}

fn take_u16(rest: &mut &[u8]) -> Option<u16> {
    Some(u16::from_le_bytes(rest.split_off(..2)?.try_into().ok()?))
}

fn take_floats(rest: &mut &[u8], count: usize) -> Option<Vec<f32>> {
    let floats =
        rest.split_off(..4 * count)?.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes));
    floats.map(|value| (value.abs() <= MAX_WEIGHT).then_some(value)).collect()
}
