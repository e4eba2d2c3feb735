// This shader paints the map, by unprojecting each pixel onto the surface. It is appended to paint.wgsl.

fn unproject(chart: vec2<f32>) -> vec3<f32> {
    let s = frame.curvature * dot(chart, chart);
    switch frame.projection {
        case STEREOGRAPHIC: { return vec3(chart, 1.0 - s / 4.0) / (1.0 + s / 4.0); }
        case ORTHOGONAL: { return vec3(chart, sqrt(max(1.0 - s, 0.0))); }
        case GNOMONIC: { return vec3(chart, 1.0) * inverseSqrt(1.0 + s); }
        case EQUAL_AREA, default: { return vec3(chart * sqrt(max(1.0 - s / 4.0, 0.0)), 1.0 - s / 2.0); }
    }
}

// Close up, f32 cannot hold a position in the tile. The few discs in sight then come in view coordinates, with the
// large terms of their squared chords already cancelled in f64.
fn look_close_up(seen: ptr<function, DiscsAtPixel>, jet: Jet, pen: f32) {
    let p = jet[0];
    let chord2 = 2.0 * dot(p.xy, p.xy) / (1.0 + p.z);
    for (var i = 0; i < frame.near_count; i++) {
        let centre = frame.near_centres[i];
        let excess = frame.near_excess[i].xy + (chord2 * centre.z - 2.0 * dot(p.xy, centre.xy));
        look_at(seen, jet, DiscCopy(centre.xyz, 0u, frame.near_excess[i].zw, u32(centre.w)), excess, pen);
    }
}

// Returns how many pixels a place on the screen is from the nearest wall, and from the nearest edge of the walls' margin.
// Each is negative beyond its line.
fn to_walls(offset: vec2<f32>) -> vec2<f32> {
    var nearest = vec2(FAR);
    for (var i = 0; i < MAX_WALLS; i++) {
        nearest = min(nearest, frame.walls[i].zw - dot(frame.walls[i].xy, offset));
    }
    return nearest;
}

@fragment
fn fragment(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let offset = (position.xy - frame.middle) * vec2(1.0, -1.0);
    let inside_rim = frame.rim - length(offset);
    let view = unproject(offset * min(1.0, (frame.rim - 0.25) / max(length(offset), 1e-6)) / frame.scale);
    var jet = Jet(view, dpdxFine(view), dpdyFine(view));
    if inside_rim < -0.5 {
        return linear_from_srgb(frame.background.rgb);
    }

    let size = pixel_size(jet);
    let disc_pixels = frame.largest_chord / size;
    let pen = pen_among(disc_pixels);
    var seen = nothing_seen();
    var on_edge = 0.0;
    if frame.near_count >= 0 {
        look_close_up(&seen, jet, pen);
    } else {
        jet = frame.world_from_view * jet;
        on_edge = line(fold(&jet), min(frame.pen, WIDEST_COPY_EDGE / size));
        look_in_grid(&seen, jet, pen);
    }
    if is_rectangle() {
        look_at_margin(&seen, to_walls(offset).y);
    }

    var colour = paint(seen, frame.ground.rgb, vec4(frame.arc.rgb, frame.arc.a * on_arc(seen, pen)), disc_pixels);
    colour = mix(colour, frame.edge.rgb, frame.edge.a * on_edge);
    if is_rectangle() {
        // Beyond a wall there are only the discs that overhang it.
        let to_wall = to_walls(offset).x;
        colour = mix(with_discs(seen, frame.background.rgb), colour, saturate(to_wall + 0.5));
        // A wall is part of a region's boundary wherever free space touches it.
        let on_wall = line(to_wall, ARC_WIDTH * pen) * saturate(seen.nearest + 0.5);
        colour = mix(colour, frame.arc.rgb, frame.arc.a * on_wall);
    }
    return linear_from_srgb(mix(frame.background.rgb, colour, saturate(inside_rim + 0.5)));
}
