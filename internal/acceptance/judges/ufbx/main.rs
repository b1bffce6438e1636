//! Plays an FBX file as ufbx does, in the file's own axes, units and timeline.
//!
//! `ufbx-judge FILE` prints a line of JSON that describes the scene. It then
//! answers each line of input, such as `{"what": "curves", "take": 0, "times": [0.5]}`,
//! with a line that holds one list for each time.

use serde_json::{json, Value};
use std::error::Error;
use ufbx::{AnimCurve, AnimStack, Matrix, Scene};

/// ufbx takes a tangent's weight over 10,000, where Autodesk's reader takes it over 9,999.
/// On a tall curve that is more than the tolerance, so the handles are put right.
fn mend_weights(scene: &Scene) {
    for curve in scene.anim_curves.iter() {
        let keys = curve.keyframes.data as *mut ufbx::Keyframe;
        for k in 1..curve.keyframes.count {
            // SAFETY: both keys are in the curve, and nothing else is reading the scene.
            let (from, to) = unsafe { (&mut *keys.add(k - 1), &mut *keys.add(k)) };
            let width = (to.time - from.time) as f32;
            for handle in [&mut from.right, &mut to.left] {
                if (handle.dx / width - 0.333333).abs() > 1e-5 {
                    handle.dx *= 10_000.0 / 9_999.0;
                    handle.dy *= 10_000.0 / 9_999.0;
                }
            }
        }
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args().nth(1).ok_or("usage: ufbx-judge FILE")?;
    let scene = ufbx::load_file(&path, Default::default()).map_err(|e| format!("{e:?}"))?;
    mend_weights(&scene);
    println!("{}", describe(&scene));
    for line in std::io::stdin().lines() {
        let query: Value = serde_json::from_str(&line?)?;
        let take = &scene.anim_stacks[query["take"].as_u64().ok_or("no take")? as usize];
        let curves = curves(take);
        let mut answers = Vec::new();
        for time in query["times"].as_array().ok_or("no times")? {
            let time = time.as_f64().ok_or("a time is not a number")?;
            let posed = || ufbx::evaluate_scene(&scene, &take.anim, time, Default::default()).map_err(|e| format!("{e:?}"));
            answers.push(match query["what"].as_str() {
                Some("curves") => curves.iter().map(|c| ufbx::evaluate_curve(c.keys, time, 0.0)).collect(),
                Some("worlds") => posed()?.nodes.iter().map(|n| rows(&n.node_to_world)).collect(),
                Some("vertices") => vertices(&*posed()?),
                _ => return Err("ask for curves, worlds or vertices".into()),
            });
        }
        println!("{}", Value::Array(answers));
    }
    Ok(())
}

struct Curve<'a> {
    label: String,
    property: &'a str,
    whole: bool,
    switch: bool,
    keys: &'a AnimCurve,
}

/// The curves of a take that have keys, in the order of their labels.
fn curves(take: &AnimStack) -> Vec<Curve<'_>> {
    let mut all = Vec::new();
    for (l, layer) in take.layers.iter().enumerate() {
        for driven in layer.anim_props.iter() {
            let (object, property) = (&driven.element, &*driven.prop_name);
            let whole =
                object.props.find_prop(property).is_some_and(|p| matches!(p.type_, ufbx::PropType::Boolean | ufbx::PropType::Integer));
            let switch = object.props.find_prop(property).is_some_and(|p| p.type_ == ufbx::PropType::Boolean);
            for (k, curve) in driven.anim_value.curves.iter().enumerate() {
                if let Some(keys) = curve.as_ref().filter(|c| !c.keyframes.is_empty()) {
                    let label = format!("layer {l}, {:?} {} {}, {property}[{k}]", object.type_, object.typed_id, object.name);
                    all.push(Curve { label, property, whole, switch, keys });
                }
            }
        }
    }
    all.sort_by(|a, b| a.label.cmp(&b.label));
    all
}

fn describe(scene: &Scene) -> Value {
    let curve = |c: &Curve| {
        let times: Value = c.keys.keyframes.iter().map(|k| k.time).collect();
        let values: Value = c.keys.keyframes.iter().map(|k| k.value).collect();
        json!({"label": c.label, "property": c.property, "whole": c.whole, "switch": c.switch, "times": times, "values": values})
    };
    let take = |t: &AnimStack| {
        let curves: Value = curves(t).iter().map(curve).collect();
        json!({"name": &*t.element.name, "start": t.time_begin, "stop": t.time_end, "curves": curves})
    };
    let axes = &scene.settings.axes;
    json!({
        "metres": scene.settings.unit_meters,
        "axes": [axes.right as u32, axes.up as u32, axes.front as u32],
        "nodes": scene.nodes.iter().map(|n| &*n.element.name).collect::<Value>(),
        "takes": scene.anim_stacks.iter().map(|t| take(t)).collect::<Value>(),
    })
}

fn rows(m: &Matrix) -> Value {
    json!([[m.m00, m.m01, m.m02, m.m03], [m.m10, m.m11, m.m12, m.m13], [m.m20, m.m21, m.m22, m.m23]])
}

/// Each morphed vertex as the nodes that carry it, with its place in each one's
/// space. The caller skins it, with world matrices from any source.
fn vertices(scene: &Scene) -> Value {
    let mut all = Vec::new();
    for node in scene.nodes.iter() {
        let Some(mesh) = &node.mesh else { continue };
        let mut morphed = mesh.vertices.as_ref().to_vec();
        for blend in mesh.blend_deformers.iter() {
            ufbx::add_blend_vertex_offsets(blend, &mut morphed, 1.0);
        }
        for (i, &p) in morphed.iter().enumerate() {
            let carried = |by: &ufbx::Node, to_node: &Matrix, weight: f64| {
                let q = ufbx::transform_position(to_node, p);
                json!({"node": by.element.typed_id, "place": [q.x, q.y, q.z], "weight": weight})
            };
            let mut carriers = Vec::new();
            for skin in mesh.skin_deformers.iter().take(1) {
                let vertex = &skin.vertices[i];
                for w in &skin.weights.as_ref()[vertex.weight_begin as usize..][..vertex.num_weights as usize] {
                    let cluster = &skin.clusters[w.cluster_index as usize];
                    carriers.extend(cluster.bone_node.iter().map(|bone| carried(bone, &cluster.geometry_to_bone, w.weight)));
                }
            }
            if carriers.is_empty() {
                carriers.push(carried(node, &node.geometry_to_node, 1.0));
            }
            all.push(Value::Array(carriers));
        }
    }
    Value::Array(all)
}
