//! Paints the balls of a cluster a pixel at a time, with no GPU. `shaders/solid.wgsl` does the same in the window.

use glam::{DVec2, DVec3, DVec4, Vec4Swizzles};

use super::{
    balls::{Balls, SeenBall},
    paint::{rgba, smoothstep},
};
use crate::figure::constants::*;

/// Adds the balls in front of the core, or else those behind it, to what is `seen` at a pixel. That is the colour so
/// far, and then the share of the light that nothing has stopped yet.
pub(super) fn through_balls(balls: &Balls, pixel: DVec2, is_near: bool, mut seen: DVec4) -> DVec4 {
    for (number, ball) in balls.around(pixel) {
        if seen.w <= 0.0 {
            break;
        }
        let cover = (ball.radius + 0.5 - pixel.distance(ball.middle)).clamp(0.0, 1.0);
        if cover > 0.0 && (number < balls.near) == is_near {
            let paint = shade_ball(ball, ball.normal_at(pixel), balls.see_through);
            seen += paint.with_w(-paint.w) * cover * seen.w;
        }
    }
    seen
}

/// Returns the colour of a ball where it has this normal, times its opacity, and then that opacity.
fn shade_ball(ball: &SeenBall, normal: DVec3, see_through: bool) -> DVec4 {
    let own = rgba(ball.colour);
    let outward = (ball.offset + normal).normalize();
    let open = 1.0 - CREVICE_SHADE * smoothstep(-0.5, 1.0, -normal.dot(outward));
    let day = 1.0 - NIGHT_SHADE * smoothstep(-1.0, 0.5, -outward.dot(LIGHT));
    let towards = 0.5 + 0.5 * normal.dot(LIGHT);
    let mirrored = normal.dot((LIGHT + DVec3::Z).normalize()).max(0.0);
    let gloss = day * (GLINT * mirrored.powf(GLINT_POWER) + GLOW * mirrored.powf(GLOW_POWER));
    let turned = 1.0 - normal.z;
    let colour = own.xyz() * (BALL_AMBIENT + BALL_DIFFUSE * towards * towards) * open * day;
    let colour = colour.lerp(SHEEN.xyz(), BALL_SHEEN * open * turned.powf(SHEEN_POWER));
    // A colour that is too bright is dimmed as a whole, so that it keeps its hue.
    let colour = colour / colour.max_element().max(1.0);
    let body = if see_through { CLEAR_BALL + CLEAR_BALL_RIM * turned * turned } else { 1.0 };
    // The highlight is white paint over the body.
    (colour.extend(1.0) * body).lerp(DVec4::ONE, gloss) * own.w
}
