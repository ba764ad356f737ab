/// Depth along the optical axis, row by row, in the camera's own unit. 0 means no reading.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct DepthImage {
    width: usize,
    height: usize,
    pixels: Vec<u16>,
}

impl DepthImage {
    /// An image with no readings.
    pub fn blank(width: usize, height: usize) -> Self {
        Self { width, height, pixels: vec![0; width * height] }
    }

    /// Wraps `pixels`, or gives `None` if they are not `width * height`.
    pub fn from_pixels(width: usize, height: usize, pixels: Vec<u16>) -> Option<Self> {
        (width.checked_mul(height) == Some(pixels.len())).then_some(Self { width, height, pixels })
    }

    /// Changes the size, keeping the allocation, and returns the pixels for the caller to overwrite.
    pub fn reshape(&mut self, width: usize, height: usize) -> &mut [u16] {
        self.pixels.resize(width * height, 0);
        (self.width, self.height) = (width, height);
        &mut self.pixels
    }

    /// Pixels in a row.
    pub fn width(&self) -> usize {
        self.width
    }

    /// Number of rows.
    pub fn height(&self) -> usize {
        self.height
    }

    /// All pixels, top row first.
    pub fn pixels(&self) -> &[u16] {
        &self.pixels
    }

    /// All pixels, top row first.
    pub fn pixels_mut(&mut self) -> &mut [u16] {
        &mut self.pixels
    }
}

impl std::fmt::Debug for DepthImage {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "DepthImage({}x{})", self.width, self.height)
    }
}
