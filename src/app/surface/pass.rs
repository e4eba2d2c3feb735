//! Runs one of the two shaders over rectangles of the picture.

use bevy::{
    math::URect,
    render::render_resource::encase::{ShaderType, UniformBuffer, internal::WriteInto},
};

use super::{Gpu, list::GpuList, target::FORMAT};

pub(super) struct Pipeline(wgpu::RenderPipeline);

/// A pipeline with what it reads, ready to paint.
pub(super) struct Brush<'a> {
    pipeline: &'a Pipeline,
    bindings: wgpu::BindGroup,
}

impl Pipeline {
    pub fn new(gpu: &Gpu, name: &str, source: String) -> Self {
        let source = wgpu::ShaderSource::Wgsl(source.into());
        let module = &gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: Some(name), source });
        Self(gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(name),
            layout: None,
            vertex: wgpu::VertexState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                buffers: &[],
            },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                targets: &[Some(FORMAT.into())],
            }),
            primitive: Default::default(),
            depth_stencil: None,
            multisample: Default::default(),
            multiview_mask: None,
            cache: None,
        }))
    }

    /// Binds each uniform and then its two lists, in the order in which the shader numbers them.
    pub fn brush(&self, gpu: &Gpu, parts: &[(&wgpu::Buffer, [&GpuList; 2])]) -> Brush<'_> {
        let views: Vec<_> = parts.iter().map(|(_, lists)| lists.map(GpuList::view)).collect();
        let resources = parts.iter().zip(&views).flat_map(|((uniform, _), views)| {
            [uniform.as_entire_binding()].into_iter().chain(views.iter().map(wgpu::BindingResource::TextureView))
        });
        let entries: Vec<_> =
            resources.zip(0..).map(|(resource, binding)| wgpu::BindGroupEntry { binding, resource }).collect();
        let layout = &self.0.get_bind_group_layout(0);
        let bindings =
            gpu.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries });
        Brush { pipeline: self, bindings }
    }
}

/// Puts a value on the GPU, laid out as a shader's uniform.
pub(super) fn uniform(gpu: &Gpu, value: &(impl ShaderType + WriteInto)) -> wgpu::Buffer {
    let mut bytes = UniformBuffer::new(Vec::new());
    // Writing to a vector cannot fail.
    let _ = bytes.write(value);
    let (size, usage) = (bytes.as_ref().len() as u64, wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST);
    // The buffer is not mapped to be filled, since that would panic on a device that has just been lost.
    let buffer =
        gpu.device.create_buffer(&wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false });
    gpu.queue.write_buffer(&buffer, 0, bytes.as_ref());
    buffer
}

/// Clears the target to a colour, and paints each brush over its rectangles.
pub(super) fn paint(gpu: &Gpu, target: &wgpu::TextureView, background: wgpu::Color, strokes: &[(Brush, Vec<URect>)]) {
    let mut encoder = gpu.device.create_command_encoder(&Default::default());
    let ops = wgpu::Operations { load: wgpu::LoadOp::Clear(background), store: wgpu::StoreOp::Store };
    let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: &[Some(wgpu::RenderPassColorAttachment {
            view: target,
            depth_slice: None,
            resolve_target: None,
            ops,
        })],
        ..Default::default()
    });
    for (brush, rectangles) in strokes {
        pass.set_pipeline(&brush.pipeline.0);
        pass.set_bind_group(0, &brush.bindings, &[]);
        for rectangle in rectangles.iter().filter(|rectangle| !rectangle.is_empty()) {
            pass.set_scissor_rect(rectangle.min.x, rectangle.min.y, rectangle.width(), rectangle.height());
            pass.draw(0..3, 0..1);
        }
    }
    drop(pass);
    gpu.queue.submit([encoder.finish()]);
}
