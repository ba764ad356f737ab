//! The palette.

/// Red, green, blue and opacity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Colour(pub [u8; 4]);

/// Okabe and Ito's colours, which stay distinct under colour blindness.
pub(crate) const SERIES: [Colour; 7] = [
    Colour::rgb(0x56b4e9),
    Colour::rgb(0xe69f00),
    Colour::rgb(0x2fc79b),
    Colour::rgb(0xcc79a7),
    Colour::rgb(0xf0e442),
    Colour::rgb(0xe8632b),
    Colour::rgb(0x3a86d4),
];

impl Colour {
    /// The background of every picture.
    pub const PAPER: Self = Self::rgb(0x0e1116);
    /// The colour of the empty floor.
    pub const FLOOR: Self = Self::rgb(0x181d26);
    /// The colour of titles and outlines.
    pub const INK: Self = Self::rgb(0xe8ecf2);
    /// The colour of axes, notes, and people with no route.
    pub const FAINT: Self = Self::rgb(0x98a2b3);

    /// Makes an opaque colour from `0xRRGGBB`.
    pub const fn rgb(hex: u32) -> Self {
        let [_, red, green, blue] = hex.to_be_bytes();
        Self([red, green, blue, u8::MAX])
    }

    /// The colour of a camera or other item by its index. They repeat after seven.
    pub fn series(index: usize) -> Self {
        SERIES[index % SERIES.len()]
    }

    /// The colour of a route by its index. The first seven are the series, and paler and darker
    /// shades of those follow, so that no two routes of a site share one.
    pub fn of_route(index: usize) -> Self {
        const SHADES: [(Colour, f64); 5] = [
            (Colour::INK, 0.0),
            (Colour::INK, 0.55),
            (Colour::PAPER, 0.38),
            (Colour::FAINT, 0.5),
            (Colour::PAPER, 0.55),
        ];
        let (towards, share) = SHADES[index / SERIES.len() % SHADES.len()];
        Self::series(index).mixed(towards, share)
    }

    /// This colour with an opacity from 0 to 1.
    #[must_use]
    pub fn faded(self, opacity: f64) -> Self {
        let Self([red, green, blue, _]) = self;
        Self([red, green, blue, (opacity * 255.0).round() as u8])
    }

    /// This colour moved `share` of the way to `other`.
    #[must_use]
    pub fn mixed(self, other: Self, share: f64) -> Self {
        let share = share.clamp(0.0, 1.0);
        Self(std::array::from_fn(|i| {
            (f64::from(self.0[i]) * (1.0 - share) + f64::from(other.0[i]) * share + 0.5) as u8
        }))
    }
}
