//! A second implementation of the trace's container, from `docs/trace.md`, for damaging records behind valid checksums.

const PREAMBLE: usize = 12;
const HEAD: usize = 13;

/// Each frame's tag and decoded bytes.
pub(crate) fn unpack(trace: &[u8]) -> Vec<(u8, Vec<u8>)> {
    let (mut frames, mut rest) = (Vec::new(), &trace[PREAMBLE..]);
    while !rest.is_empty() {
        let length = |at: usize| u32::from_le_bytes(rest[at..at + 4].try_into().unwrap()) as usize;
        frames.push((rest[0], zstd::bulk::decompress(&rest[HEAD..HEAD + length(1)], length(5)).unwrap()));
        rest = &rest[HEAD + length(1)..];
    }
    frames
}

/// A trace of `frames`, stored without compression but with right checksums.
pub(crate) fn pack(frames: &[(u8, Vec<u8>)]) -> Vec<u8> {
    let mut trace = b"\x89TNDM\r\n\x1a\x01\0\0\0".to_vec();
    for (number, (tag, bytes)) in (0_u64..).zip(frames) {
        // A zstd frame that gives its size, and holds one raw block.
        let size = bytes.len() as u32;
        let payload =
            [b"\x28\xb5\x2f\xfd\xa0", &size.to_le_bytes()[..], &(size << 3 | 1).to_le_bytes()[..3], bytes].concat();
        let head = [&[*tag][..], &(payload.len() as u32).to_le_bytes(), &size.to_le_bytes()].concat();
        let checksum = crc32fast::hash(&[&number.to_le_bytes()[..], &head, &payload].concat());
        trace.extend([head, checksum.to_le_bytes().to_vec(), payload].concat());
    }
    trace
}

/// Applies `edits`, five bytes each: the frame, the place in it (two), what to do, and with what.
pub(crate) fn damage(frames: &mut Vec<(u8, Vec<u8>)>, edits: &[u8]) {
    for &[frame, high, low, action, value] in edits.as_chunks::<5>().0 {
        let frame = usize::from(frame) % frames.len();
        let count = frames.len();
        let bytes = &mut frames[frame].1;
        let at = usize::from(u16::from_be_bytes([high, low])) % bytes.len().max(1);
        match action % 8 {
            0 => bytes.insert(at, value),
            _ if bytes.is_empty() => {}
            1 => drop(bytes.remove(at)),
            2 => bytes[at] ^= 1 << (value % 8),
            3 if value < 16 => frames.insert(frame, frames[usize::from(value) % count].clone()),
            4 if value < 16 && count > 1 => drop(frames.remove(frame)),
            _ => bytes[at] = value,
        }
    }
}
