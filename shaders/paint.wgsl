// The map and the solid share this code, which folds a point into the tile, looks at the few discs listed there, and
// paints the point. Its cost depends on neither the number of discs nor the number of copies of the tile. Colours are
// blended in sRGB, as in the SVG figures.
//
// Constants that these files use and do not declare are put in front of them by src/app/surface/shaders.rs.

// The fields are described in src/app/surface/frame.rs.
struct FrameUniform {
    world_from_view: mat3x3<f32>,
    middle: vec2<f32>,
    scale: f32,
    rim: f32,
    curvature: f32,
    projection: u32,
    edge_pairs: u32,
    sheets: u32,
    inradius: vec2<f32>,
    period: vec2<f32>,
    half: vec2<f32>,
    repeats: vec2<f32>,
    shift: f32,
    twisted: u32,
    margin: f32,
    lattice: vec3<f32>,
    extent: vec2<f32>,
    shown: u32,
    near_count: i32,
    largest_chord: f32,
    pen: f32,
    background: vec4<f32>,
    bare: vec4<f32>,
    ground: vec4<f32>,
    haze: vec4<f32>,
    exclusion: vec4<f32>,
    circle: vec4<f32>,
    arc: vec4<f32>,
    edge: vec4<f32>,
    tones: array<vec4<f32>, TONES>,
    normals: array<vec4<f32>, MAX_EDGE_PAIRS>,
    walls: array<vec4<f32>, MAX_WALLS>,
    near_centres: array<vec4<f32>, MAX_NEAR>,
    near_excess: array<vec4<f32>, MAX_NEAR>,
}

// A site of the grid is one copy of a disc.
struct DiscCopy {
    centre: vec3<f32>,
    disc: u32,
    // These are the chords of the disc's radius and of its exclusion radius.
    chords: vec2<f32>,
    tone: u32,
}

@group(0) @binding(0) var<uniform> frame: FrameUniform;
// Each cell's list of sites is a chain of blocks, as src/parking/grid.rs lays them out.
@group(0) @binding(1) var blocks: texture_2d_array<u32>;
@group(0) @binding(2) var sites: texture_2d_array<u32>;

const SLOTS = BLOCK_WORDS - 1u;

// This sums up what the discs looked at so far mean for a pixel. Distances are in pixels, and negative inside.
struct DiscsAtPixel {
    // On average `depth` exclusion discs lie over the pixel, and the share `past_circles` of it is clear of their
    // circles.
    depth: f32,
    past_circles: f32,
    // These are the distances to the nearest and the next nearest exclusion circle, and to the nearest rim of a disc.
    nearest: f32,
    second: f32,
    rim: f32,
    // The discs' colours are added up here, each weighted by how much of the pixel it covers.
    discs: vec4<f32>,
}

// A jet's columns are a point, and how the point changes from one pixel to the next, across and down.
alias Jet = mat3x3<f32>;

// One triangle covers the whole texture, and the scissor cuts out what is to be painted.
@vertex
fn vertex(@builtin(vertex_index) corner: u32) -> @builtin(position) vec4<f32> {
    return vec4(vec2<f32>(vec2(corner & 1u, corner >> 1u)) * 4.0 - 1.0, 0.0, 1.0);
}

// Reads four words of a list, as src/app/surface/list.rs lays them out.
fn texel(list: texture_2d_array<u32>, index: u32) -> vec4<u32> {
    let row = index / LIST_WIDTH;
    return textureLoad(list, vec2(index % LIST_WIDTH, row % LIST_ROWS), row / LIST_ROWS, 0);
}

fn word(list: texture_2d_array<u32>, index: u32) -> u32 {
    let four = texel(list, index / 4u);
    let two = select(four.xy, four.zw, (index & 2u) != 0u);
    return select(two.x, two.y, (index & 1u) != 0u);
}

fn site_at(index: u32) -> DiscCopy {
    let place = texel(sites, 2u * index);
    let size = texel(sites, 2u * index + 1u);
    return DiscCopy(bitcast<vec3<f32>>(place.xyz), place.w, bitcast<vec2<f32>>(size.xy), size.z);
}

fn product(a: vec3<f32>, b: vec3<f32>) -> f32 {
    return dot(a.xy, b.xy) + frame.curvature * a.z * b.z;
}

// Returns the outward direction of the edge that a point is nearest to, or farthest beyond.
fn facing(p: vec3<f32>) -> vec2<f32> {
    var best = vec3(0.0);
    for (var i = 0u; i < frame.edge_pairs; i++) {
        let along = dot(frame.normals[i].xy, p.xy);
        if abs(along) > best.z {
            best = vec3(frame.normals[i].xy * sign(along), abs(along));
        }
    }
    return best.xy;
}

fn is_rectangle() -> bool {
    return frame.half.x > 0.0;
}

// Folds a jet into a rectangle, as src/space/paving.rs does. A point that is beyond a wall stays there.
fn fold_rectangle(jet: ptr<function, Jet>) {
    var at = (*jet)[0].xy;
    let row = round(at.y / (2.0 * frame.half.y)) * frame.repeats.y;
    at -= row * vec2(frame.shift, 2.0 * frame.half.y);
    let column = round(at.x / (2.0 * frame.half.x)) * frame.repeats.x;
    at.x -= column * 2.0 * frame.half.x;
    let flip = vec3(1.0, select(1.0, -1.0, frame.twisted != 0u && (i32(column) & 1) != 0), 1.0);
    *jet = Jet(vec3(at, 1.0) * flip, (*jet)[1] * flip, (*jet)[2] * flip);
}

// Returns how many pixels a folded jet is from the sides of a rectangle, and from its top and bottom. Each is first set
// back by `margin`.
fn to_sides(jet: Jet, margin: f32) -> vec2<f32> {
    let pixel = sqrt(jet[1].xy * jet[1].xy + jet[2].xy * jet[2].xy);
    return (frame.half - margin - abs(jet[0].xy)) / max(pixel, vec2(TINY));
}

// Folds a jet into the tile, and returns how many pixels its point is from the tile's edge.
fn fold(jet: ptr<function, Jet>) -> f32 {
    var normal = vec3(0.0, 0.0, -1.0);
    if frame.sheets == 2u {
        return FAR;
    } else if is_rectangle() {
        fold_rectangle(jet);
        let to_edges = to_sides(*jet, 0.0);
        return min(to_edges.x, to_edges.y);
    } else if frame.edge_pairs == 0u {
        *jet *= select(1.0, -1.0, (*jet)[0].z < 0.0);
    } else {
        for (var step = 0; step < 32; step++) {
            let out = facing((*jet)[0]);
            normal = vec3(out * frame.inradius.y, -frame.inradius.x);
            if dot(normal, (*jet)[0]) <= 0.0 {
                break;
            }
            let stretch = (frame.period.y - 1.0) * out;
            let lift = frame.curvature * frame.period.x * out;
            *jet = Jet(vec3(vec2(1.0, 0.0) + stretch * out.x, lift.x), vec3(vec2(0.0, 1.0) + stretch * out.y, lift.y),
                vec3(-frame.period.x * out, frame.period.y)) * *jet;
        }
        let p = (*jet)[0];
        (*jet)[0] = p * inverseSqrt(max(p.z * p.z + frame.curvature * dot(p.xy, p.xy), 1e-6));
    }
    let beyond = normal * *jet;
    return -beyond.x / max(length(beyond.yz), TINY);
}

// Returns the share of a pixel that a line of this width covers, at this distance.
fn line(distance: f32, width: f32) -> f32 {
    return clamp(width / 2.0 + 0.5 - abs(distance), 0.0, min(width, 1.0));
}

// Adds one disc to `seen`. `excess` is the squared chord to its centre, less the squared chords of its radius and of
// its exclusion radius.
fn look_at(seen: ptr<function, DiscsAtPixel>, jet: Jet, site: DiscCopy, excess: vec2<f32>, pen: f32) {
    let offset = jet[0] - site.centre;
    let chord = sqrt(max(excess.x + site.chords.x * site.chords.x, TINY));
    let slope = max(length(vec2(product(offset, jet[1]), product(offset, jet[2]))), TINY) / chord;
    let distance = excess / ((chord + site.chords) * slope);
    let cover = saturate(0.5 - distance);
    (*seen).depth += cover.y;
    (*seen).past_circles *= 1.0 - frame.circle.a * line(distance.y, pen);
    (*seen).second = min((*seen).second, max((*seen).nearest, distance.y));
    (*seen).nearest = min((*seen).nearest, distance.y);
    (*seen).rim = min((*seen).rim, abs(distance.x));
    if cover.x > 0.0 {
        (*seen).discs += frame.tones[site.tone] * cover.x;
    }
}

// Adds the margin along the walls to `seen`, as one more exclusion disc whose edge is this many pixels away.
fn look_at_margin(seen: ptr<function, DiscsAtPixel>, distance: f32) {
    if frame.margin > 0.0 {
        (*seen).depth += saturate(0.5 - distance);
        (*seen).second = min((*seen).second, max((*seen).nearest, distance));
        (*seen).nearest = min((*seen).nearest, distance);
    }
}

// Finds the cell of a point of the tile, as src/space/lattice.rs numbers them. `lattice` holds the columns, the rows,
// and the cells to a unit.
fn cell_of(p: vec3<f32>, lattice: vec3<f32>) -> u32 {
    let sheet = u32(p.z < 0.0 && frame.sheets == 2u);
    let chart = 2.0 * p.xy / (1.0 + abs(p.z));
    let cell = vec2<u32>(clamp((chart + frame.extent) * lattice.z, vec2(0.0), lattice.xy - 1.0));
    return (sheet * u32(lattice.y) + cell.y) * u32(lattice.x) + cell.x;
}

fn look_in_grid(seen: ptr<function, DiscsAtPixel>, jet: Jet, pen: f32) {
    var block = BLOCK_WORDS * cell_of(jet[0], frame.lattice);
    var count = word(blocks, block);
    for (var slot = 1u; slot <= min(count, SLOTS); slot++) {
        let site = site_at(word(blocks, block + slot));
        // Lists are in parking order, so the rest are further along the timeline too.
        if site.disc >= frame.shown {
            break;
        }
        let offset = jet[0] - site.centre;
        look_at(seen, jet, site, product(offset, offset) - site.chords * site.chords, pen);
        if slot == SLOTS && count > SLOTS {
            block = BLOCK_WORDS * (count - SLOTS);
            count = word(blocks, block);
            slot = 0u;
        }
    }
}

fn nothing_seen() -> DiscsAtPixel {
    return DiscsAtPixel(0.0, 1.0, FAR, FAR, FAR, vec4(0.0));
}

// Returns the length on the surface of a pixel's longer side.
fn pixel_size(jet: Jet) -> f32 {
    return sqrt(max(max(product(jet[1], jet[1]), product(jet[2], jet[2])), TINY));
}

// Returns the width of a line where the largest discs have a radius of this many pixels.
fn pen_among(disc_pixels: f32) -> f32 {
    return min(frame.pen, PEN_PER_RADIUS * disc_pixels);
}

// Returns the share of the pixel that a boundary arc covers. The nearest exclusion circle is a boundary only if there
// is a gap between it and the next.
fn on_arc(seen: DiscsAtPixel, pen: f32) -> f32 {
    return line(seen.nearest, ARC_WIDTH * pen) * smoothstep(TOUCHING_GAP, OPEN_GAP, seen.nearest + seen.second);
}

// Lays the discs and their circles over a colour.
fn with_discs(seen: DiscsAtPixel, under: vec3<f32>) -> vec3<f32> {
    let colour = under * (1.0 - min(seen.discs.a, 1.0)) + seen.discs.rgb / max(seen.discs.a, 1.0);
    return mix(frame.circle.rgb, colour, seen.past_circles);
}

// Paints the layers from the bottom up. `edge` is the boundary's colour, with the share of the pixel that it covers.
fn paint(seen: DiscsAtPixel, ground: vec3<f32>, edge: vec4<f32>, disc_pixels: f32) -> vec3<f32> {
    // Two discs that each cover half of the pixel, as where they just touch, count as one that covers it all.
    let clear = 1.0 - frame.exclusion.a;
    let through = pow(clear, floor(seen.depth)) * mix(1.0, clear, fract(seen.depth));
    var colour = mix(ground, frame.bare.rgb, min(seen.depth, 1.0));
    colour = mix(frame.exclusion.rgb, colour, through);
    colour = mix(with_discs(seen, colour), edge.rgb, edge.a);
    // Where discs are below a pixel, the mean colour takes over.
    return mix(frame.haze.rgb, colour, smoothstep(HAZY_RADIUS, CLEAR_RADIUS, disc_pixels));
}

fn linear_from_srgb(colour: vec3<f32>) -> vec4<f32> {
    return vec4(select(pow((colour + 0.055) / 1.055, vec3(2.4)), colour / 12.92, colour <= vec3(0.04045)), 1.0);
}
