//! Compares lossless depth codecs on the first frames of recordings, on one thread.
//!
//! `cargo run --release -p pedway-capture --example codecs -- RECORDING...`

use std::error::Error;
use std::hint::black_box;
use std::path::Path;
use std::time::Instant;

use pedway_capture::{Decoder, EncodedFrame, Recording};
use pedway_core::DepthImage;

const MAX_FRAMES: usize = 192;

/// Times are scaled to a set of eight VGA frames.
const SET_PIXELS: f64 = 8.0 * 640.0 * 480.0;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

trait Codec {
    fn encode(&mut self, image: &DepthImage, out: &mut Vec<u8>) -> Result<()>;
    /// `image` has the right size already.
    fn decode(&mut self, bytes: &[u8], image: &mut DepthImage) -> Result<()>;
}

fn main() -> Result<()> {
    for path in std::env::args().skip(1) {
        let mut recording = Recording::open_unplaced(Path::new(&path), None)?;
        let mut frames: Vec<EncodedFrame> = Vec::new();
        while let Some(set) = recording.next_set()?.filter(|_| frames.len() < MAX_FRAMES) {
            frames.extend(set.frames.into_iter().flatten());
        }
        let (mut decoder, mut image) = (Decoder::new(), DepthImage::default());
        let (mut images, mut reading) = (Vec::new(), Vec::new());
        for frame in &frames {
            let start = Instant::now();
            decoder.decode(frame, &mut image)?;
            reading.push(ms_per_set(start, &image));
            images.push(image.clone());
        }
        println!("\n{path}: {} frames, read in {:.2} ms a set\n", images.len(), median(reading));
        println!(
            "| Codec | Bits a pixel | Encode, ms a set | Decode, ms a set |\n|---|--:|--:|--:|"
        );
        measure("pedway", &images, &mut Pedway::default())?;
        measure("RVL", &images, &mut Rvl)?;
        measure("PNG, fast", &images, &mut Png)?;
        for (name, is_predicted, level) in [
            ("LZ4", false, None),
            ("zstd 1", false, Some(1)),
            ("row above + LZ4", true, None),
            ("row above + zstd 1", true, Some(1)),
            ("row above + zstd 9", true, Some(9)),
        ] {
            measure(name, &images, &mut General::new(is_predicted, level)?)?;
        }
    }
    Ok(())
}

fn measure(name: &str, images: &[DepthImage], codec: &mut dyn Codec) -> Result<()> {
    let (mut encoding, mut decoding, mut bits) = (Vec::new(), Vec::new(), 0.0);
    let (mut bytes, mut back) = (Vec::new(), DepthImage::default());
    for image in images {
        bytes.clear();
        let start = Instant::now();
        codec.encode(black_box(image), &mut bytes)?;
        encoding.push(ms_per_set(start, image));
        back.reshape(image.width(), image.height()).fill(1);
        let start = Instant::now();
        codec.decode(black_box(&bytes), &mut back)?;
        decoding.push(ms_per_set(start, image));
        assert_eq!(&back, image, "{name} lost something");
        bits += 8.0 * bytes.len() as f64 / (image.pixels().len() * images.len()) as f64;
    }
    println!("| {name} | {bits:.2} | {:.2} | {:.2} |", median(encoding), median(decoding));
    Ok(())
}

fn ms_per_set(start: Instant, image: &DepthImage) -> f64 {
    start.elapsed().as_secs_f64() * 1e3 * SET_PIXELS / image.pixels().len() as f64
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

#[derive(Default)]
struct Pedway(pedway_codec::Encoder, pedway_codec::Decoder);

impl Codec for Pedway {
    fn encode(&mut self, image: &DepthImage, out: &mut Vec<u8>) -> Result<()> {
        self.0.encode(image.width(), image.height(), image.pixels(), out);
        Ok(())
    }

    fn decode(&mut self, bytes: &[u8], image: &mut DepthImage) -> Result<()> {
        Ok(self.1.decode(bytes, image.pixels_mut())?)
    }
}

/// The decoder that reads ROS's `compressedDepth`.
#[path = "../src/decode/rvl.rs"]
mod rvl;

struct Rvl;

impl Codec for Rvl {
    fn encode(&mut self, image: &DepthImage, out: &mut Vec<u8>) -> Result<()> {
        let (mut word, mut nibbles) = (0_u32, 0);
        let mut put = |mut value: u32| {
            loop {
                word = (word << 4) | (value & 7) | (u32::from(value > 7) << 3);
                (value, nibbles) = (value >> 3, nibbles + 1);
                if nibbles % 8 == 0 {
                    out.extend(word.to_le_bytes());
                }
                if value == 0 {
                    break;
                }
            }
        };
        let (mut rest, mut last) = (image.pixels(), 0);
        while !rest.is_empty() {
            let zeros = rest.iter().take_while(|&&pixel| pixel == 0).count();
            let readings = rest[zeros..].iter().take_while(|&&pixel| pixel != 0).count();
            put(zeros as u32);
            put(readings as u32);
            for &pixel in &rest[zeros..][..readings] {
                let difference = i32::from(pixel) - std::mem::replace(&mut last, pixel.into());
                put(((difference << 1) ^ (difference >> 31)).cast_unsigned());
            }
            rest = &rest[zeros + readings..];
        }
        // Fills the last word.
        (0..7).for_each(|_| put(0));
        Ok(())
    }

    fn decode(&mut self, bytes: &[u8], image: &mut DepthImage) -> Result<()> {
        Ok(rvl::decompress(bytes, image.pixels_mut()).map(drop).ok_or("RVL is cut short")?)
    }
}

/// The `png` crate at its fast setting. The bytes are left in their own order, which costs nothing.
struct Png;

impl Codec for Png {
    fn encode(&mut self, image: &DepthImage, out: &mut Vec<u8>) -> Result<()> {
        let mut encoder = png::Encoder::new(out, image.width() as u32, image.height() as u32);
        encoder.set_depth(png::BitDepth::Sixteen);
        encoder.set_compression(png::Compression::Fast);
        Ok(encoder.write_header()?.write_image_data(bytemuck::cast_slice(image.pixels()))?)
    }

    fn decode(&mut self, bytes: &[u8], image: &mut DepthImage) -> Result<()> {
        let mut reader = png::Decoder::new(std::io::Cursor::new(bytes)).read_info()?;
        Ok(reader.next_frame(bytemuck::cast_slice_mut(image.pixels_mut())).map(drop)?)
    }
}

/// zstd or LZ4, on the pixels or on their differences from the row above.
struct General {
    is_predicted: bool,
    zstd: Option<(zstd::bulk::Compressor<'static>, zstd::bulk::Decompressor<'static>)>,
    residuals: Vec<u16>,
    room: Vec<u8>,
}

impl General {
    fn new(is_predicted: bool, zstd_level: Option<i32>) -> Result<Self> {
        let compressor = zstd_level.map(zstd::bulk::Compressor::new).transpose()?;
        let zstd = compressor.zip(Some(zstd::bulk::Decompressor::new()?));
        Ok(Self { is_predicted, zstd, residuals: Vec::new(), room: Vec::new() })
    }
}

impl Codec for General {
    fn encode(&mut self, image: &DepthImage, out: &mut Vec<u8>) -> Result<()> {
        let mut pixels = image.pixels();
        if self.is_predicted {
            let (top, below) = pixels.split_at(image.width());
            top.clone_into(&mut self.residuals);
            self.residuals.extend(below.iter().zip(pixels).map(|(own, up)| own.wrapping_sub(*up)));
            pixels = &self.residuals;
        }
        let plain: &[u8] = bytemuck::cast_slice(pixels);
        self.room.resize(2 * plain.len() + 1024, 0);
        let len = match &mut self.zstd {
            Some((zstd, _)) => zstd.compress_to_buffer(plain, &mut self.room[..])?,
            None => lz4::block::compress_to_buffer(plain, None, false, &mut self.room)?,
        };
        out.extend_from_slice(&self.room[..len]);
        Ok(())
    }

    fn decode(&mut self, bytes: &[u8], image: &mut DepthImage) -> Result<()> {
        let width = image.width();
        let plain: &mut [u8] = bytemuck::cast_slice_mut(image.pixels_mut());
        match &mut self.zstd {
            Some((_, zstd)) => zstd.decompress_to_buffer(bytes, plain)?,
            None => lz4::block::decompress_to_buffer(bytes, Some(plain.len() as i32), plain)?,
        };
        let rows = image.pixels_mut().chunks_exact_mut(width).filter(|_| self.is_predicted);
        rows.reduce(|above, row| {
            row.iter_mut().zip(above).for_each(|(own, up)| *own = own.wrapping_add(*up));
            row
        });
        Ok(())
    }
}
