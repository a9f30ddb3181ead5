/* Hufflane: a fast compressor for arrays of numbers, binary files, text and logs.
 *
 * Every block has a checksum. A call that fails returns a negative status. Short of a bug, or of memory
 * running out just as a dictionary is made, no call aborts or prints. None keeps a pointer that it was given.
 * A pointer may be null only where that is said, or where its length is 0. An input and an output must not
 * overlap. Every byte of an input must be initialised, padding too, and none of an output need be. A call may
 * overwrite any of its output buffer, also beyond what it reports as written. It needs up to 256 KiB of stack.
 *
 * Threads: a call that takes no encoder or decoder can run at any time. An encoder or a decoder is for one
 * thread at a time, and may move between threads. A dictionary never changes, so any number of
 * threads may pass it to calls at once, until it is freed.
 */
#ifndef HUFFLANE_H
#define HUFFLANE_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The release of this header, and that of the library which the program runs with. */
#define HUFFLANE_VERSION "0.3.0"
const char *hufflane_version(void);

/* These numbers never change. A later release may add errors. */
typedef int hufflane_status;
#define HUFFLANE_OK 0 /* Success. */
#define HUFFLANE_AGAIN 1 /* The output is full, and the call must be repeated with more room. */
#define HUFFLANE_ERROR_ARGUMENT -1 /* An argument is a null pointer or out of range, or two buffers overlap. */
#define HUFFLANE_ERROR_MEMORY -2 /* There is not enough memory. */
#define HUFFLANE_ERROR_OUTPUT_TOO_SMALL -3 /* The output buffer is too small. */
#define HUFFLANE_ERROR_OUTPUT_LIMIT -4 /* The data decodes to more than the limit that was set. */
#define HUFFLANE_ERROR_NOT_HUFFLANE -5 /* The input is not Hufflane's. */
#define HUFFLANE_ERROR_VERSION -6 /* The input has a format version that this release does not know. */
#define HUFFLANE_ERROR_TRUNCATED -7 /* The input is empty or cut short. */
#define HUFFLANE_ERROR_CHECKSUM -8 /* The input is damaged: a checksum does not match. */
#define HUFFLANE_ERROR_CORRUPT -9 /* The input is damaged: it breaks a rule of the format. */
#define HUFFLANE_ERROR_TRAILING_DATA -10 /* Something else follows the compressed data. */
#define HUFFLANE_ERROR_DICTIONARY_NEEDED -11 /* The input needs a dictionary that the decoder was not given. */
#define HUFFLANE_ERROR_TABLE_NEEDED -12 /* The input needs a shared table, which the C library does not take. */
#define HUFFLANE_ERROR_STATE -13 /* The call is not allowed in the middle of this stream. */
#define HUFFLANE_ERROR_INTERNAL -14 /* The library has a fault, and the object must be freed. */
#define HUFFLANE_ERROR_WINDOW_LIMIT -15 /* The input has a larger window than HUFFLANE_OPTION_MAX_WINDOW allows. */
#define HUFFLANE_ERROR_REFERENCE_NEEDED -16 /* The input is a patch, and the C library takes no old version. */

/* Words for any status. The string is never null, and is never freed. */
const char *hufflane_status_message(hufflane_status status);

typedef int hufflane_level;
#define HUFFLANE_FAST 0 /* For arrays and binary files, whose layout it finds unasked. */
#define HUFFLANE_BALANCED 1 /* Also finds repeats, as in text and logs. */
#define HUFFLANE_BEST 2 /* Searches harder, and cuts tables into columns. */
#define HUFFLANE_MAX 3 /* Takes some twenty times as long, for the smallest output. It has a window of 16 MiB. */

/* ---- Whole buffers ---- */

/* A capacity that is always enough for hufflane_compress. It is SIZE_MAX if none is. */
size_t hufflane_compress_bound(size_t len);

/* Compresses len bytes into one stream, and sets *written to its length, or to 0 on an error. */
hufflane_status hufflane_compress(void *out, size_t capacity, size_t *written, const void *in, size_t len,
                                  hufflane_level level);

/* Restores one stream, or several in a row, and sets *written to their length. On an error, it is the
 * length of the intact blocks before that. */
hufflane_status hufflane_decompress(void *out, size_t capacity, size_t *written, const void *in, size_t len);

/* Sets *size to the length that hufflane_decompress gives if it succeeds. It reads only the headers, and
 * 9 bytes can claim 1 MiB, so check the size before you allocate it for input that you do not trust. */
hufflane_status hufflane_decompressed_size(uint64_t *size, const void *in, size_t len);

/* ---- Dictionaries, which make short messages several times smaller ---- */

typedef struct hufflane_dictionary hufflane_dictionary;

/* Loads what `hufflane --train --dictionary-size 16K` wrote. On an error, *dictionary is null. */
hufflane_status hufflane_dictionary_new(hufflane_dictionary **dictionary, const void *saved, size_t len);

/* The encoders and decoders that were given it keep their own hold on it. It may be null. */
void hufflane_dictionary_free(hufflane_dictionary *dictionary);

/* ---- What encoders and decoders share ---- */

typedef int hufflane_option;
/* For an encoder. */
#define HUFFLANE_OPTION_LEVEL 1 /* A hufflane_level. The default is HUFFLANE_FAST. */
#define HUFFLANE_OPTION_BLOCK_SIZE 2 /* From 64 to 1048576 bytes. The default depends on the level. */
#define HUFFLANE_OPTION_FORMAT_VERSION 3 /* 4, or 3 for Hufflane 0.3, 2 for 0.2, 1 for 0.1. A dictionary needs 3. */
#define HUFFLANE_OPTION_HISTORY 4 /* Whether bytes after a flush may copy from before it. 1 by default above FAST. */
/* How far back repeats are found, from 1024 to 1073741824 bytes. Both sides hold that much of the data. It needs
 * format 4, turns the history on, and makes HUFFLANE_FAST work as HUFFLANE_BALANCED. No history means no window. */
#define HUFFLANE_OPTION_WINDOW 9
/* Hints for an encoder, which otherwise finds these from a sample. A wrong one loses no data. */
#define HUFFLANE_OPTION_ELEMENT_WIDTH 5 /* The bytes in a number: 1, 2, 4 or 8. */
#define HUFFLANE_OPTION_ROW_LENGTH 6 /* The numbers in a row of a grid. */
#define HUFFLANE_OPTION_RECORD_WIDTH 7 /* The bytes in a record. */
#define HUFFLANE_OPTION_BIG_ENDIAN 8 /* 1 if the numbers are big-endian, and 0 if they are little-endian. */
/* For a decoder. */
#define HUFFLANE_OPTION_MAX_OUTPUT 100 /* The most bytes from one input. Set it if you do not trust that. */
#define HUFFLANE_OPTION_MAX_WINDOW 101 /* The largest window that is accepted. The default is 134217728 bytes. */

/* A streaming call moves each pointer past the bytes that it has read or written, and shortens the lengths
 * by as much. It does so on an error too. */
typedef struct hufflane_buffers {
    const void *input;
    size_t input_len;
    void *output;
    size_t output_len;
} hufflane_buffers;

typedef int hufflane_mode;
#define HUFFLANE_CONTINUE 0 /* More input will come. */
#define HUFFLANE_FLUSH 1 /* The same, but a reader must be able to restore all the input so far. */
#define HUFFLANE_END 2 /* This is the last of the input. */

/* ---- Encoders, which keep their options and their working memory from call to call ---- */

typedef struct hufflane_encoder hufflane_encoder;

/* On an error, *encoder is null. */
hufflane_status hufflane_encoder_new(hufflane_encoder **encoder);

/* It may be null. */
void hufflane_encoder_free(hufflane_encoder *encoder);

/* These two give HUFFLANE_ERROR_STATE in the middle of a stream. After an error, nothing has changed. */
hufflane_status hufflane_encoder_set(hufflane_encoder *encoder, hufflane_option option, uint64_t value);
hufflane_status hufflane_encoder_set_dictionary(hufflane_encoder *encoder, const hufflane_dictionary *dictionary);

/* As hufflane_compress_bound, for this encoder's options. It is 0 if the encoder is null. */
size_t hufflane_encoder_bound(const hufflane_encoder *encoder, size_t len);

/* As hufflane_compress. It gives HUFFLANE_ERROR_STATE in the middle of a stream. */
hufflane_status hufflane_encoder_compress(hufflane_encoder *encoder, void *out, size_t capacity, size_t *written,
                                          const void *in, size_t len);

/* Compresses a stream in pieces of any size.
 *
 * HUFFLANE_OK means that all the input is taken, and all that the mode asks for is written. After
 * HUFFLANE_END, the next call then starts a new stream. HUFFLANE_AGAIN means that the output is full: call
 * again with more room, the rest of the input and the same mode. After HUFFLANE_ERROR_MEMORY, nothing is
 * lost, and the call can be repeated in the same way. */
hufflane_status hufflane_encoder_stream(hufflane_encoder *encoder, hufflane_buffers *buffers, hufflane_mode mode);

/* Drops any unfinished stream, and keeps the options. */
hufflane_status hufflane_encoder_reset(hufflane_encoder *encoder);

/* ---- Decoders, which do the same ---- */

typedef struct hufflane_decoder hufflane_decoder;

/* On an error, *decoder is null. */
hufflane_status hufflane_decoder_new(hufflane_decoder **decoder);

/* It may be null. */
void hufflane_decoder_free(hufflane_decoder *decoder);

/* These two give HUFFLANE_ERROR_STATE in the middle of a stream. A decoder can hold several dictionaries. */
hufflane_status hufflane_decoder_set(hufflane_decoder *decoder, hufflane_option option, uint64_t value);
hufflane_status hufflane_decoder_add_dictionary(hufflane_decoder *decoder, const hufflane_dictionary *dictionary);

/* As hufflane_decompress. It gives HUFFLANE_ERROR_STATE in the middle of a stream. */
hufflane_status hufflane_decoder_decompress(hufflane_decoder *decoder, void *out, size_t capacity, size_t *written,
                                            const void *in, size_t len);

/* Restores one stream, or several in a row, in pieces of any size. No byte is counted as written before its
 * block's checksum has passed.
 *
 * The statuses are those of hufflane_encoder_stream, and every whole block is always written. The last call
 * must have the mode HUFFLANE_END, since only that can tell that the input was cut short. After an error in
 * the input, each call gives that error until the decoder is reset. Once HUFFLANE_END has given HUFFLANE_OK,
 * the next call starts on new input, which must not be empty. */
hufflane_status hufflane_decoder_stream(hufflane_decoder *decoder, hufflane_buffers *buffers, hufflane_mode mode);

/* Drops any unfinished or failed stream, and keeps the options. */
hufflane_status hufflane_decoder_reset(hufflane_decoder *decoder);

/* The cause and the place of the last error in this decoder's input since it was reset, or "". The string
 * is the decoder's, and lasts until its next call. */
const char *hufflane_decoder_error(const hufflane_decoder *decoder);

/* ---- HDF5 ---- */

/* The filter's H5Z_class2_t, for H5Zregister. A program that finds the filter as a plugin needs no call. */
const void *hufflane_hdf5_filter(void);

#ifdef __cplusplus
}
#endif

#endif
