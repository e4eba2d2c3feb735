// This shader paints the solid. Each pixel looks through the triangles listed in its cell of the screen, and paints
// those that it can see, front to back. It is appended to paint.wgsl. The figures' solid/paint.rs does the same on the
// CPU. In a cluster the triangles are those of the core, and the pixel also looks through its cell's list of balls, as
// solid/paint_balls.rs does.

// The fields and the two lists are described in src/app/surface/solid.rs.
struct SolidUniform {
    corner: vec2<f32>,
    cells: vec2<u32>,
    cell_side: f32,
    first_vertex: u32,
    first_blank_vertex: u32,
    tint_lattice: vec3<f32>,
    ground: vec4<u32>,
    see_through: u32,
    lifted: u32,
    seam_pairs: u32,
    first_tint: u32,
    tint_lists: u32,
    is_cluster: u32,
    first_ball: u32,
    ball_lists: u32,
    near_balls: u32,
    see_through_balls: u32,
    lines: array<vec4<f32>, MAX_EDGE_PAIRS>,
    seam_widths: array<vec4<f32>, MAX_EDGE_PAIRS>,
}

@group(0) @binding(3) var<uniform> solid: SolidUniform;
@group(0) @binding(4) var records: texture_2d_array<u32>;
@group(0) @binding(5) var lists: texture_2d_array<u32>;

const PI = 3.14159265;
// Depths grow towards the viewer, and a sample that meets nothing has this one.
const NO_HIT = -FAR;
// Rounding may leave a sample just outside both triangles at a side, or just in front of the one that it was last in.
const OVERLAP = 1e-4;
const SAME_DEPTH = 0.05;
// Samples within this many pixels of depth of each other, on triangles that face alike, are on one sheet.
const SAME_SHEET = 6.0;
const SAME_TILT = 0.25;

struct RegionStyle {
    fill: vec4<f32>,
    edge: vec4<f32>,
    lifted: bool,
}

// For each of the pixel's four samples, this holds the triangle that the sample meets, and at what depth.
struct Hits {
    faces: vec4<u32>,
    depths: vec4<f32>,
    // A tilt changes smoothly with the way that the surface faces, and so leaps where two sheets cross.
    tilts: vec4<f32>,
}

fn floats(record: u32) -> vec4<f32> {
    return bitcast<vec4<f32>>(texel(records, record));
}

fn cell_at(pixel: vec2<f32>) -> u32 {
    let at = min(vec2<u32>(max(pixel - solid.corner, vec2(0.0)) / solid.cell_side), solid.cells - 1u);
    return at.y * solid.cells.x + at.x;
}

// Finds, for each sample, the nearest hit that is behind its depth in `depths`.
fn hits_behind(pixel: vec2<f32>, depths: vec4<f32>) -> Hits {
    let cell = cell_at(pixel);
    let x = pixel.x + SAMPLES_X;
    let y = pixel.y + SAMPLES_Y;
    var hits = Hits(vec4(0u), vec4(NO_HIT), vec4(0.0));
    let end = word(lists, cell + 1u);
    for (var slot = word(lists, cell); slot < end; slot++) {
        let face = word(lists, slot);
        let ab = floats(FACE_RECORDS * face);
        let c = floats(FACE_RECORDS * face + 1u);
        // The list has the nearest first, and a triangle's first corner is its nearest.
        if all(hits.depths > vec4(c.z)) {
            break;
        }
        let for_a = (ab.z - x) * (c.y - y) - (ab.w - y) * (c.x - x);
        let for_b = (c.x - x) * (ab.y - y) - (c.y - y) * (ab.x - x);
        let per_area = 1.0 / ((ab.z - ab.x) * (c.y - ab.y) - (ab.w - ab.y) * (c.x - ab.x));
        let a = for_a * per_area;
        let b = for_b * per_area;
        let inside = min(min(a, b), 1.0 - a - b) >= vec4(-OVERLAP);
        if any(inside) {
            let rest = texel(records, FACE_RECORDS * face + 2u);
            let depth = a * c.z + b * c.w + (1.0 - a - b) * bitcast<f32>(rest.x);
            let nearer = inside & (depth > hits.depths) & (depth < depths - SAME_DEPTH);
            // WebGL 2 cannot select among the components of whole numbers.
            hits.faces = hits.faces * vec4<u32>(!nearer) + face * vec4<u32>(nearer);
            hits.depths = select(hits.depths, depth, nearer);
            hits.tilts = select(hits.tilts, vec4(bitcast<f32>(rest.y)), nearer);
        }
    }
    return hits;
}

// Returns a triangle's three points of the surface if `which` is 0, and its three normals if it is 1.
fn at_corners(face: u32, which: u32) -> mat3x3<f32> {
    let words = texel(records, FACE_RECORDS * face + 2u).zw;
    let corners = vec3(words.x & ((1u << VERTEX_BITS) - 1u), words.x >> VERTEX_BITS, words.y);
    let vertices = solid.first_vertex + VERTEX_RECORDS * corners + which;
    return mat3x3(floats(vertices.x).xyz, floats(vertices.y).xyz, floats(vertices.z).xyz);
}

// Returns the weights of a triangle's corners at the middle of a pixel, and how they change across and down.
fn weights_of(face: u32, pixel: vec2<f32>, sample: vec2<f32>) -> mat3x3<f32> {
    let ab = floats(FACE_RECORDS * face) - pixel.xyxy;
    let c = floats(FACE_RECORDS * face + 1u).xy - pixel;
    let x = vec3(ab.x, ab.z, c.x);
    let y = vec3(ab.y, ab.w, c.y);
    let areas = x.yzx * y.zxy - y.yzx * x.zxy;
    var weights = mat3x3(areas, y.yzx - y.zxy, x.zxy - x.yzx) * (1.0 / (areas.x + areas.y + areas.z));
    if any(weights[0] < vec3(LEAST_WEIGHT)) {
        weights[0] += weights[1] * sample.x + weights[2] * sample.y;
    }
    return weights;
}

// Brings a point that is between the corners of a triangle onto the surface.
fn onto_surface(jet: Jet) -> Jet {
    let dual = jet[0] * vec3(frame.curvature, frame.curvature, 1.0);
    let squares = dual * jet;
    let along = squares.yz / squares.x;
    return Jet(jet[0], jet[1] - jet[0] * along.x, jet[2] - jet[0] * along.y) * inverseSqrt(squares.x);
}

fn unpack_style(words: vec3<u32>) -> RegionStyle {
    return RegionStyle(unpack4x8unorm(words.x), unpack4x8unorm(words.y), words.z != 0u);
}

fn style_at(p: vec3<f32>) -> RegionStyle {
    let cell = solid.tint_lists + cell_of(p, solid.tint_lattice);
    let end = word(lists, cell + 1u);
    for (var slot = word(lists, cell); slot < end; slot++) {
        let first = solid.first_tint + TINT_RECORDS * word(lists, solid.tint_lists + slot);
        let a = texel(records, first);
        let b = texel(records, first + 1u);
        let c = texel(records, first + 2u);
        let sides = mat3x3(bitcast<vec3<f32>>(a.xyz), bitcast<vec3<f32>>(b.xyz), bitcast<vec3<f32>>(c.xyz));
        if all(p * sides >= vec3(-1e-6 * max(p.z * p.z, 1.0))) {
            return unpack_style(vec3(a.w, b.w, c.w));
        }
    }
    return unpack_style(solid.ground.xyz);
}

fn pixels_to(jet: Jet, side: vec3<f32>, level: f32) -> f32 {
    let beyond = side * jet;
    return abs(beyond.x - level) / max(length(beyond.yz), TINY);
}

// Returns the colour of the nearest seam, or of the globe's graticule, with the share of the pixel that it covers.
fn lines(jet: Jet, to_edge: f32) -> vec4<f32> {
    let angle = atan2(jet[0].y, jet[0].x);
    if solid.seam_pairs > 0u {
        var pair = u32(round((angle / PI + 2.0) * f32(solid.seam_pairs))) % solid.seam_pairs;
        if is_rectangle() {
            pair = u32(to_sides(jet, 0.0).y < to_sides(jet, 0.0).x);
        }
        return vec4(solid.lines[pair].rgb, solid.lines[pair].a * line(to_edge, solid.seam_widths[pair].x * frame.pen));
    }
    let longitude = round(angle / GRATICULE_STEP) * GRATICULE_STEP;
    let latitude = round(asin(clamp(jet[0].z, -POLAR_HEIGHT, POLAR_HEIGHT)) / GRATICULE_STEP) * GRATICULE_STEP;
    let to_meridian = pixels_to(jet, vec3(-sin(longitude), cos(longitude), 0.0), 0.0);
    let to_parallel = pixels_to(jet, vec3(0.0, 0.0, 1.0), sin(latitude));
    return solid.lines[0] * vec4(vec3(1.0), line(min(to_meridian, to_parallel), frame.pen));
}

// Both sides of the surface are lit alike.
fn lit(colour: vec3<f32>, either_normal: vec3<f32>) -> vec3<f32> {
    let normal = either_normal * select(1.0, -1.0, either_normal.z < 0.0);
    let gloss = GLOSS * pow(max(dot(normal, normalize(LIGHT + vec3(0.0, 0.0, 1.0))), TINY), SHININESS);
    return min(colour * (AMBIENT + DIFFUSE * max(dot(normal, LIGHT), 0.0)) + gloss, vec3(1.0));
}

// Returns the colour of a triangle at a pixel, and its opacity.
fn shade(face: u32, pixel: vec2<f32>, sample: vec2<f32>) -> vec4<f32> {
    let weights = weights_of(face, pixel, sample);
    let normal = normalize(at_corners(face, 1u) * weights[0]);
    var jet = onto_surface(at_corners(face, 0u) * weights);
    let to_edge = fold(&jet);
    let disc_pixels = frame.largest_chord / pixel_size(jet);
    let pen = pen_among(disc_pixels);
    var seen = nothing_seen();
    look_in_grid(&seen, jet, pen);
    seen.discs *= select(1.0, DISCS_ON_CORE, solid.is_cluster != 0u);
    let to_margins = select(to_sides(jet, frame.margin), vec2(FAR), frame.repeats > vec2(0.0));
    look_at_margin(&seen, min(to_margins.x, to_margins.y));
    var style = unpack_style(solid.ground.xyz);
    let is_blank = texel(records, FACE_RECORDS * face + 2u).w >= solid.first_blank_vertex;
    if seen.nearest > -REGION_REACH * pen && !is_blank {
        style = style_at(jet[0]);
    }

    let edge = select(on_arc(seen, pen), line(seen.nearest + BOLD_INSET * pen, BOLD_WIDTH * pen), style.lifted);
    let ink = lines(jet, to_edge);
    let colour = mix(paint(seen, style.fill.rgb, style.edge * vec4(vec3(1.0), edge), disc_pixels), ink.rgb, ink.a);

    let free = 1.0 - min(seen.depth, 1.0);
    let on_disc = min(seen.discs.a, 1.0);
    var opacity = 1.0;
    if solid.lifted != 0u {
        opacity = max(FADED, f32(style.lifted) * max(free, edge));
    } else if solid.see_through != 0u {
        let outline = line(seen.rim, RIM_WIDTH * pen) * on_disc;
        opacity = max(mix(CLEAR_SURFACE, CLEAR_DISCS, max(on_disc, free)), max(outline, ink.a));
    }
    let sheen = SHEEN.a * pow(max(1.0 - abs(normal.z), TINY), SHEEN_POWER);
    return vec4(mix(lit(colour, normal), SHEEN.rgb, sheen), mix(opacity, 1.0, sheen));
}

// Returns the colour of a ball where it has this normal, times its opacity, and then that opacity. `offset` leads from
// the core's centre to the ball's, in the ball's radii.
fn shade_ball(own: vec4<f32>, offset: vec3<f32>, normal: vec3<f32>) -> vec4<f32> {
    let outward = normalize(offset + normal);
    let open = 1.0 - CREVICE_SHADE * smoothstep(-0.5, 1.0, -dot(normal, outward));
    let day = 1.0 - NIGHT_SHADE * smoothstep(-1.0, 0.5, -dot(outward, LIGHT));
    let towards = 0.5 + 0.5 * dot(normal, LIGHT);
    let mirrored = max(dot(normal, normalize(LIGHT + vec3(0.0, 0.0, 1.0))), TINY);
    let gloss = day * (GLINT * pow(mirrored, GLINT_POWER) + GLOW * pow(mirrored, GLOW_POWER));
    let turned = max(1.0 - normal.z, TINY);
    var colour = own.rgb * (BALL_AMBIENT + BALL_DIFFUSE * towards * towards) * open * day;
    colour = mix(colour, SHEEN.rgb, BALL_SHEEN * open * pow(turned, SHEEN_POWER));
    // A colour that is too bright is dimmed as a whole, so that it keeps its hue.
    colour /= max(max(colour.r, colour.g), max(colour.b, 1.0));
    let body = select(1.0, CLEAR_BALL + CLEAR_BALL_RIM * turned * turned, solid.see_through_balls != 0u);
    // The highlight is white paint over the body.
    return mix(vec4(colour, 1.0) * body, vec4(1.0), gloss) * own.a;
}

// Adds the balls in front of the core, or else those behind it, to what is seen at a pixel. That is the colour so far,
// and then the share of the light that nothing has stopped yet.
fn through_balls(pixel: vec2<f32>, is_near: bool, before: vec4<f32>) -> vec4<f32> {
    var seen = before;
    if solid.is_cluster != 0u {
        let cell = solid.ball_lists + cell_at(pixel);
        let end = word(lists, cell + 1u);
        for (var slot = word(lists, cell); slot < end && seen.a > 0.0; slot++) {
            let number = word(lists, solid.ball_lists + slot);
            let first = solid.first_ball + BALL_RECORDS * number;
            let ball = texel(records, first);
            let radius = bitcast<f32>(ball.z);
            let away = (pixel - bitcast<vec2<f32>>(ball.xy)) * vec2(1.0, -1.0);
            let cover = saturate(radius + 0.5 - length(away));
            if cover > 0.0 && (number < solid.near_balls) == is_near {
                let across = away / max(radius, length(away));
                let normal = vec3(across, sqrt(saturate(1.0 - dot(across, across))));
                let painted = shade_ball(unpack4x8unorm(ball.w), floats(first + 1u).xyz, normal);
                seen += vec4(painted.rgb, -painted.a) * cover * seen.a;
            }
        }
    }
    return seen;
}

fn mean(values: vec4<f32>) -> f32 {
    return dot(values, vec4(0.25));
}

// Says which of the samples that are still `waiting` can share the paint of sample `lead`.
fn on_same_sheet(hits: Hits, waiting: vec4<bool>, lead: u32) -> vec4<bool> {
    let near = abs(hits.depths - hits.depths[lead]) < vec4(SAME_SHEET);
    let alike = abs(hits.tilts - hits.tilts[lead]) < vec4(SAME_TILT);
    return waiting & near & alike;
}

@fragment
fn fragment(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let near = through_balls(position.xy, true, vec4(0.0, 0.0, 0.0, 1.0));
    var colour = near.rgb;
    // Each sample has the share of its light that no sheet has stopped yet.
    var light = vec4(near.a);
    var depths = vec4(select(NO_HIT, FAR, near.a > 0.0));
    var shadow = 1.0;
    let sheets = select(1u, MAX_SHEETS, solid.see_through != 0u || solid.lifted != 0u);
    for (var sheet = 0u; sheet < sheets && any(depths > vec4(NO_HIT)); sheet++) {
        let hits = hits_behind(position.xy, depths);
        depths = hits.depths;
        var waiting = depths > vec4(NO_HIT);
        while any(waiting) {
            let lead = select(select(select(3u, 2u, waiting.z), 1u, waiting.y), 0u, waiting.x);
            let same = on_same_sheet(hits, waiting, lead);
            let painted = shade(hits.faces[lead], position.xy, vec2(SAMPLES_X[lead], SAMPLES_Y[lead]));
            let stopped = light * painted.a * vec4<f32>(same);
            colour += painted.rgb * shadow * mean(stopped);
            light -= stopped;
            // DirectX's compiler cannot assign to a component that a variable picks.
            waiting &= !same & (vec4(0u, 1u, 2u, 3u) != vec4(lead));
        }
        shadow *= select(SHADOW, 1.0, solid.lifted != 0u);
    }
    let seen = through_balls(position.xy, false, vec4(colour, mean(light)));
    return linear_from_srgb(seen.rgb + frame.background.rgb * seen.a);
}
