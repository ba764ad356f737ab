//! Standard ROS 2 images in MCAP, for Foxglove and ROS tools.

use std::path::Path;

use mcap::{Compression, WriteOptions};
use pedway_core::{Camera, DepthImage, Intrinsics, Lens, Site, Timestamp};

use super::topic::standard_topic;
use crate::EncodedSet;
use crate::error::Result;
use crate::native::McapOutput;
use crate::transcoder::Transcoder;

const IMAGE: &str = "std_msgs/Header header\nuint32 height\nuint32 width\nstring encoding\n\
                     uint8 is_bigendian\nuint32 step\nuint8[] data\n";
const CAMERA_INFO: &str = "std_msgs/Header header\nuint32 height\nuint32 width\n\
                           string distortion_model\nfloat64[] d\nfloat64[9] k\nfloat64[9] r\n\
                           float64[12] p\nuint32 binning_x\nuint32 binning_y\n\
                           sensor_msgs/RegionOfInterest roi\n";
const HEADER: &str = "MSG: std_msgs/Header\nbuiltin_interfaces/Time stamp\nstring frame_id\n";
const TIME: &str = "MSG: builtin_interfaces/Time\nint32 sec\nuint32 nanosec\n";
const REGION: &str = "MSG: sensor_msgs/RegionOfInterest\nuint32 x_offset\nuint32 y_offset\n\
                      uint32 height\nuint32 width\nbool do_rectify\n";

/// Chunks are large, since their list stays in memory until the file is finished.
const CHUNK_BYTES: u64 = 4 << 20;

pub(crate) struct RosWriter {
    pub(crate) output: McapOutput,
    /// Each camera, with its channels for images and for `CameraInfo`.
    cameras: Vec<(Camera, [u16; 2])>,
    message: Cdr,
}

impl RosWriter {
    pub(crate) fn create(path: &Path, site: &Site) -> Result<Self> {
        let options = WriteOptions::new().profile("ros2").chunk_size(Some(CHUNK_BYTES));
        let options = options.compression(Some(Compression::Zstd)).compression_level(1);
        let mut output = McapOutput::create(path, site, options.compression_threads(0))?;
        let mut add_schema = |name: &str, definitions: &[&str]| {
            let text = definitions.join(&format!("{}\n", "=".repeat(80)));
            output.with(|writer| writer.add_schema(name, "ros2msg", text.as_bytes()))
        };
        let image = add_schema("sensor_msgs/msg/Image", &[IMAGE, HEADER, TIME])?;
        let info = add_schema("sensor_msgs/msg/CameraInfo", &[CAMERA_INFO, HEADER, TIME, REGION])?;
        let mut cameras = Vec::new();
        for camera in &site.cameras {
            let images = output.add_channel(image, &standard_topic(&camera.id), "cdr")?;
            let lens =
                output.add_channel(info, &format!("/{}/depth/camera_info", camera.id), "cdr")?;
            cameras.push((camera.clone(), [images, lens]));
        }
        Ok(Self { output, cameras, message: Cdr::default() })
    }

    pub(crate) fn write(&mut self, set: &EncodedSet, transcoder: &mut Transcoder) -> Result<()> {
        for (frame, (camera, [images, lens])) in set.frames.iter().zip(&self.cameras) {
            let Some(frame) = frame else { continue };
            let Some(image) = transcoder.pixels(frame)? else { continue };
            if let Ok(exact) = camera.lens() {
                let message = self.message.start(set.time, &camera.id).camera_info(&exact);
                self.output.write(*lens, set, message)?;
            }
            self.output.write(
                *images,
                set,
                self.message.start(set.time, &camera.id).image(image),
            )?;
        }
        Ok(())
    }
}

/// One message in little-endian CDR.
#[derive(Default)]
struct Cdr(Vec<u8>);

impl Cdr {
    const ENCAPSULATION: [u8; 4] = [0, 1, 0, 0];

    fn start(&mut self, time: Timestamp, frame_id: &str) -> &mut Self {
        self.0.clear();
        self.0.extend(Self::ENCAPSULATION);
        let micros = time.micros() as u64;
        self.u32s([micros / 1_000_000, micros % 1_000_000 * 1000].map(|part| part as usize));
        self.text(frame_id);
        self
    }

    fn image(&mut self, image: &DepthImage) -> &[u8] {
        self.u32s([image.height(), image.width()]);
        self.text("16UC1");
        self.0.push(0);
        self.u32s([2 * image.width(), 2 * image.pixels().len()]);
        self.0.extend(image.pixels().iter().flat_map(|pixel| pixel.to_le_bytes()));
        &self.0
    }

    fn camera_info(&mut self, lens: &Lens) -> &[u8] {
        let &Intrinsics { width, height, fx, fy, cx, cy, .. } = lens.intrinsics();
        let distortion = lens.distortion();
        self.u32s([height, width]);
        self.text(if distortion.len() > 5 { "rational_polynomial" } else { "plumb_bob" });
        self.u32s([distortion.len()]);
        self.f64s(distortion);
        self.f64s(&[fx, 0.0, cx, 0.0, fy, cy, 0.0, 0.0, 1.0]);
        self.f64s(&[1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0]);
        self.f64s(&[fx, 0.0, cx, 0.0, 0.0, fy, cy, 0.0, 0.0, 0.0, 1.0, 0.0]);
        // No binning, and no region of interest.
        self.u32s([0; 6]);
        self.0.push(0);
        &self.0
    }

    fn align(&mut self, size: usize) {
        let start = Self::ENCAPSULATION.len();
        self.0.resize(start + (self.0.len() - start).next_multiple_of(size), 0);
    }

    fn u32s<const N: usize>(&mut self, values: [usize; N]) {
        self.align(4);
        self.0.extend(values.into_iter().flat_map(|value| (value as u32).to_le_bytes()));
    }

    fn f64s(&mut self, values: &[f64]) {
        self.align(8);
        self.0.extend(values.iter().flat_map(|value| value.to_le_bytes()));
    }

    fn text(&mut self, text: &str) {
        self.u32s([text.len() + 1]);
        self.0.extend(text.bytes().chain([0]));
    }
}
