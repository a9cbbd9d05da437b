//! A second implementation of the trace's container, from `docs/trace.md`, for damaging records behind valid checksums.
//!
//! The fuzz targets include this file, so it uses nothing else of its crate.

/// The magic bytes and the version, which come before the first frame.
pub const PREAMBLE: usize = 8 + 4;
/// A frame's tag, its two lengths and its checksum.
const HEAD: usize = 1 + 4 + 4 + 4;

/// A trace with its frames decompressed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unpacked {
    preamble: Vec<u8>,
    frames: Vec<Frame>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Frame {
    tag: u8,
    bytes: Vec<u8>,
}

/// Takes a whole trace apart.
pub fn unpack(trace: &[u8]) -> Unpacked {
    let mut frames = Vec::new();
    let mut rest = &trace[PREAMBLE..];
    while !rest.is_empty() {
        let payload_length = u32::from_le_bytes(rest[1..5].try_into().unwrap()) as usize;
        let decoded_length = u32::from_le_bytes(rest[5..9].try_into().unwrap()) as usize;
        let payload = &rest[HEAD..HEAD + payload_length];

        frames.push(Frame { tag: rest[0], bytes: zstd::bulk::decompress(payload, decoded_length).unwrap() });
        rest = &rest[HEAD + payload_length..];
    }
    Unpacked { preamble: trace[..PREAMBLE].to_vec(), frames }
}

/// Makes a trace of the same version again, without compression but with right checksums.
pub fn pack(unpacked: &Unpacked) -> Vec<u8> {
    let mut trace = unpacked.preamble.clone();
    for (number, frame) in (0_u64..).zip(&unpacked.frames) {
        let payload = uncompressed_zstd(&frame.bytes);
        let mut head = vec![frame.tag];
        head.extend((payload.len() as u32).to_le_bytes());
        head.extend((frame.bytes.len() as u32).to_le_bytes());
        let checksum = crc32fast::hash(&[&number.to_le_bytes()[..], &head, &payload].concat());

        trace.extend(head);
        trace.extend(checksum.to_le_bytes());
        trace.extend(payload);
    }
    trace
}

/// A zstd frame that gives its size, and holds `bytes` in one raw block.
fn uncompressed_zstd(bytes: &[u8]) -> Vec<u8> {
    let size = bytes.len() as u32;
    // The low bit marks the last block, and the next two say that it is raw.
    let block_header = size << 3 | 1;

    let mut frame = b"\x28\xb5\x2f\xfd\xa0".to_vec();
    frame.extend(size.to_le_bytes());
    frame.extend(&block_header.to_le_bytes()[..3]);
    frame.extend(bytes);
    frame
}

/// Applies `edits`, five bytes each: the frame, the place in it (two), what to do, and with what.
pub fn damage(unpacked: &mut Unpacked, edits: &[u8]) {
    let frames = &mut unpacked.frames;
    for &[frame, high, low, action, value] in edits.as_chunks::<5>().0 {
        let count = frames.len();
        let frame = usize::from(frame) % count;
        let bytes = &mut frames[frame].bytes;
        let at = usize::from(u16::from_be_bytes([high, low])) % bytes.len().max(1);

        // A whole frame is seldom repeated or lost, since a reader then has little left to do.
        let is_rare = value < 16;
        match action % 8 {
            0 => bytes.insert(at, value),
            _ if bytes.is_empty() => {}
            1 => {
                bytes.remove(at);
            }
            2 => bytes[at] ^= 1 << (value % 8),
            3 if is_rare => frames.insert(frame, frames[usize::from(value) % count].clone()),
            4 if is_rare && count > 1 => {
                frames.remove(frame);
            }
            _ => bytes[at] = value,
        }
    }
}
