/* Every call of the library, from C.
 *
 *     api GOLDEN_FOLDER    runs the tests
 *     api --starved        runs out of memory, which valgrind could not survive
 *     api --huge           gives the HDF5 filter a chunk of 4 GiB
 */
#define _POSIX_C_SOURCE 200809L
#include <hufflane.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

#define CHECK(truth) ((truth) ? (void)0 : (fprintf(stderr, "line %d: %s\n", __LINE__, #truth), exit(1)))
#define OK(call) CHECK((call) == HUFFLANE_OK)
#define FAILS(error, call) CHECK((call) == HUFFLANE_ERROR_##error)
#define MIN(a, b) ((a) < (b) ? (a) : (b))

/* More than two blocks at HUFFLANE_FAST. */
enum { LEN = 300000, ROOM = 2 * LEN };
static char text[LEN + 64], packed[ROOM], other[ROOM], restored[ROOM];
static size_t packed_len, written;

static size_t load(const char *folder, const char *name, char *into) {
    char path[4096];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "rb");
    CHECK(file);
    size_t len = fread(into, 1, ROOM, file);
    CHECK(fclose(file) == 0 && len > 0);
    return len;
}

static void test_whole_buffers(void) {
    size_t before = hufflane_compress_bound(LEN);
    for (hufflane_level level = HUFFLANE_FAST; level <= HUFFLANE_MAX; level++) {
        /* On the heap and with nothing to spare, so that valgrind sees any step outside. */
        char *tight = malloc(hufflane_compress_bound(LEN)), *back = malloc(LEN);
        uint64_t size;
        OK(hufflane_compress(tight, hufflane_compress_bound(LEN), &packed_len, text, LEN, level));
        OK(hufflane_decompressed_size(&size, tight, packed_len));
        OK(hufflane_decompress(back, LEN, &written, tight, packed_len));
        CHECK(size == LEN && written == LEN && memcmp(back, text, LEN) == 0 && packed_len < before);
        before = packed_len;
        free(tight), free(back);
    }
    OK(hufflane_compress(packed, ROOM, &packed_len, NULL, 0, HUFFLANE_FAST));
    OK(hufflane_decompress(NULL, 0, &written, packed, packed_len));
    CHECK(written == 0 && hufflane_compress_bound(SIZE_MAX) == SIZE_MAX);
    CHECK(strcmp(hufflane_version(), HUFFLANE_VERSION) == 0);
    for (hufflane_status status = HUFFLANE_ERROR_REFERENCE_NEEDED - 1; status <= HUFFLANE_AGAIN; status++)
        CHECK(strcmp(hufflane_status_message(status), hufflane_status_message(status + 1)) != 0);
}

static void test_wrong_arguments(void) {
    hufflane_buffers buffers = {NULL, 1, NULL, 0};
    hufflane_encoder *encoder;
    OK(hufflane_encoder_new(&encoder));
    FAILS(ARGUMENT, hufflane_compress(NULL, ROOM, &written, text, LEN, HUFFLANE_FAST));
    FAILS(ARGUMENT, hufflane_compress(packed, ROOM, NULL, text, LEN, HUFFLANE_FAST));
    FAILS(ARGUMENT, hufflane_compress(packed, ROOM, &written, NULL, LEN, HUFFLANE_FAST));
    FAILS(ARGUMENT, hufflane_compress(packed, ROOM, &written, packed + 9, 9, HUFFLANE_FAST));
    FAILS(ARGUMENT, hufflane_compress(packed, SIZE_MAX, &written, text, LEN, HUFFLANE_FAST));
    FAILS(ARGUMENT, hufflane_compress(packed, ROOM, &written, text, LEN, HUFFLANE_MAX + 1));
    FAILS(ARGUMENT, hufflane_compress(packed, ROOM, &written, text, LEN, -1));
    FAILS(OUTPUT_TOO_SMALL, hufflane_compress(packed, 1000, &written, text, LEN, HUFFLANE_FAST));
    CHECK(written == 0);
    FAILS(ARGUMENT, hufflane_decompressed_size(NULL, packed, 9));
    FAILS(ARGUMENT, hufflane_encoder_new(NULL));
    FAILS(ARGUMENT, hufflane_decoder_new(NULL));
    FAILS(ARGUMENT, hufflane_dictionary_new(NULL, text, LEN));
    FAILS(ARGUMENT, hufflane_encoder_set(NULL, HUFFLANE_OPTION_LEVEL, 0));
    FAILS(ARGUMENT, hufflane_encoder_set(encoder, HUFFLANE_OPTION_MAX_OUTPUT, 9));
    FAILS(ARGUMENT, hufflane_encoder_set(encoder, HUFFLANE_OPTION_BLOCK_SIZE, 63));
    FAILS(ARGUMENT, hufflane_encoder_set(encoder, HUFFLANE_OPTION_FORMAT_VERSION, 259));
    FAILS(ARGUMENT, hufflane_encoder_set(encoder, HUFFLANE_OPTION_ELEMENT_WIDTH, 3));
    FAILS(ARGUMENT, hufflane_encoder_set(encoder, HUFFLANE_OPTION_RECORD_WIDTH, 0));
    FAILS(ARGUMENT, hufflane_encoder_set_dictionary(encoder, NULL));
    FAILS(ARGUMENT, hufflane_encoder_stream(encoder, NULL, HUFFLANE_END));
    FAILS(ARGUMENT, hufflane_encoder_stream(encoder, &buffers, HUFFLANE_END));
    buffers.input_len = 0;
    FAILS(ARGUMENT, hufflane_encoder_stream(encoder, &buffers, 3));
    FAILS(ARGUMENT, hufflane_decoder_stream(NULL, &buffers, HUFFLANE_END));
    FAILS(ARGUMENT, hufflane_decoder_decompress(NULL, restored, ROOM, &written, packed, 9));
    FAILS(ARGUMENT, hufflane_encoder_reset(NULL));
    FAILS(ARGUMENT, hufflane_decoder_reset(NULL));
    CHECK(hufflane_encoder_bound(NULL, 9) == 0 && !*hufflane_decoder_error(NULL));
    hufflane_encoder_free(encoder), hufflane_encoder_free(NULL);
    hufflane_decoder_free(NULL), hufflane_dictionary_free(NULL);
}

static void test_bad_input(const char *golden) {
    static const struct { const char *name; hufflane_status status; } cases[] = {
        {"invalid/not-hufflane.gzip.hfl", HUFFLANE_ERROR_NOT_HUFFLANE},
        {"invalid/version.255.hfl", HUFFLANE_ERROR_VERSION},
        {"invalid/truncated.body.hfl", HUFFLANE_ERROR_TRUNCATED},
        {"invalid/checksum.content.hfl", HUFFLANE_ERROR_CHECKSUM},
        {"invalid/route.empty.hfl", HUFFLANE_ERROR_CORRUPT},
        {"invalid/trailing-data.zero.hfl", HUFFLANE_ERROR_TRAILING_DATA},
        {"invalid/dictionary-needed.unknown.hfl", HUFFLANE_ERROR_DICTIONARY_NEEDED},
        {"invalid/table-needed.other-id.hfl", HUFFLANE_ERROR_TABLE_NEEDED},
    };
    hufflane_decoder *decoder;
    OK(hufflane_decoder_new(&decoder));
    for (size_t index = 0; index < sizeof cases / sizeof *cases; index++) {
        hufflane_buffers buffers = {packed, load(golden, cases[index].name, packed), restored, ROOM};
        CHECK(hufflane_decompress(restored, ROOM, &written, packed, buffers.input_len) == cases[index].status);
        CHECK(hufflane_decoder_stream(decoder, &buffers, HUFFLANE_END) == cases[index].status);
        buffers.input_len = 0;
        CHECK(hufflane_decoder_stream(decoder, &buffers, HUFFLANE_CONTINUE) == cases[index].status);
        FAILS(STATE, hufflane_decoder_decompress(decoder, restored, ROOM, &written, packed, 9));
        CHECK(strstr(hufflane_decoder_error(decoder), "at byte "));
        OK(hufflane_decoder_reset(decoder));
        CHECK(!*hufflane_decoder_error(decoder));
    }
    OK(hufflane_compress(packed, ROOM, &packed_len, text, LEN, HUFFLANE_FAST));
    FAILS(OUTPUT_TOO_SMALL, hufflane_decoder_decompress(decoder, restored, LEN - 1, &written, packed, packed_len));
    packed[packed_len - 99] ^= 1;
    CHECK(hufflane_decoder_decompress(decoder, restored, LEN, &written, packed, packed_len) < 0);
    CHECK(written == 2 << 17 && memcmp(restored, text, written) == 0);
    CHECK(strstr(hufflane_decoder_error(decoder), "at byte "));
    OK(hufflane_decoder_set(decoder, HUFFLANE_OPTION_MAX_OUTPUT, 1000));
    FAILS(OUTPUT_LIMIT, hufflane_decoder_decompress(decoder, restored, LEN, &written, packed, packed_len));
    hufflane_decoder_free(decoder);
}

/* Passes `len` bytes through one of the two coders in pieces, and returns the length of the output. */
static size_t pump(hufflane_encoder *encoder, hufflane_decoder *decoder, const char *input, size_t len,
                   char *output, const size_t pieces[2], hufflane_mode between) {
    hufflane_buffers buffers = {input, 0, output, 0};
    hufflane_status status;
    do {
        len -= buffers.input_len = MIN(pieces[0], len);
        hufflane_mode mode = len > 0 ? between : HUFFLANE_END;
        do {
            buffers.output_len = MIN(pieces[1], (size_t)(output + ROOM - (char *)buffers.output));
            status = encoder ? hufflane_encoder_stream(encoder, &buffers, mode)
                             : hufflane_decoder_stream(decoder, &buffers, mode);
            CHECK(status == HUFFLANE_OK ? buffers.input_len == 0 : buffers.output_len == 0);
        } while (status == HUFFLANE_AGAIN);
        OK(status);
    } while (len > 0);
    return (size_t)((char *)buffers.output - output);
}

static void test_streams(void) {
    static const size_t pieces[][2] = {{1, ROOM}, {ROOM, 1}, {777, 333}, {140000, 140000}, {ROOM, ROOM}};
    hufflane_encoder *encoder;
    hufflane_decoder *decoder;
    OK(hufflane_encoder_new(&encoder));
    OK(hufflane_decoder_new(&decoder));
    for (size_t index = 0; index < 10; index++) {
        OK(hufflane_encoder_set(encoder, HUFFLANE_OPTION_LEVEL, index / 5));
        OK(hufflane_encoder_compress(encoder, other, hufflane_encoder_bound(encoder, LEN), &packed_len, text, LEN));
        CHECK(pump(encoder, NULL, text, LEN, packed, pieces[index % 5], HUFFLANE_CONTINUE) == packed_len);
        CHECK(memcmp(packed, other, packed_len) == 0);
        CHECK(pump(NULL, decoder, packed, packed_len, restored, pieces[index % 5], HUFFLANE_CONTINUE) == LEN);
        CHECK(memcmp(restored, text, LEN) == 0);
    }
    packed_len = pump(encoder, NULL, text, 9000, packed, (size_t[]){40, 7}, HUFFLANE_FLUSH);
    CHECK(pump(NULL, decoder, packed, packed_len, restored, pieces[2], HUFFLANE_FLUSH) == 9000);
    OK(hufflane_encoder_set(encoder, HUFFLANE_OPTION_HISTORY, 0));
    CHECK(pump(encoder, NULL, text, 9000, packed, (size_t[]){40, 7}, HUFFLANE_FLUSH) > packed_len);

    hufflane_buffers sent = {text, 50, packed, ROOM}, received = {packed, 0, restored, ROOM};
    OK(hufflane_encoder_stream(encoder, &sent, HUFFLANE_FLUSH));
    received.input_len = ROOM - sent.output_len;
    OK(hufflane_decoder_stream(decoder, &received, HUFFLANE_CONTINUE));
    CHECK(received.output == restored + 50);
    FAILS(STATE, hufflane_encoder_set(encoder, HUFFLANE_OPTION_LEVEL, 0));
    FAILS(STATE, hufflane_encoder_compress(encoder, other, ROOM, &written, text, 9));
    FAILS(STATE, hufflane_decoder_set(decoder, HUFFLANE_OPTION_MAX_OUTPUT, 9));
    FAILS(TRUNCATED, hufflane_decoder_stream(decoder, &received, HUFFLANE_END));
    sent.output_len = 1;
    CHECK(hufflane_encoder_stream(encoder, &sent, HUFFLANE_END) == HUFFLANE_AGAIN);
    FAILS(STATE, hufflane_encoder_stream(encoder, &sent, HUFFLANE_CONTINUE));
    OK(hufflane_encoder_reset(encoder));
    OK(hufflane_encoder_set(encoder, HUFFLANE_OPTION_FORMAT_VERSION, 2));
    OK(hufflane_encoder_compress(encoder, other, ROOM, &written, text, 9));
    CHECK(other[2] == 2);
    hufflane_encoder_free(encoder), hufflane_decoder_free(decoder);
}

static void test_a_window(void) {
    hufflane_encoder *encoder;
    hufflane_decoder *decoder;
    size_t without;
    for (size_t index = 0; index < LEN; index++) other[index] = index < LEN / 3 ? (char)rand() : other[index - LEN / 3];
    OK(hufflane_encoder_new(&encoder));
    OK(hufflane_decoder_new(&decoder));
    OK(hufflane_encoder_set(encoder, HUFFLANE_OPTION_BLOCK_SIZE, 1 << 16));
    OK(hufflane_encoder_compress(encoder, packed, ROOM, &without, other, LEN));
    FAILS(ARGUMENT, hufflane_encoder_set(encoder, HUFFLANE_OPTION_WINDOW, (1 << 30) + 1));
    OK(hufflane_encoder_set(encoder, HUFFLANE_OPTION_WINDOW, 1 << 28));
    FAILS(ARGUMENT, hufflane_encoder_set(encoder, HUFFLANE_OPTION_FORMAT_VERSION, 3));
    OK(hufflane_encoder_compress(encoder, packed, hufflane_encoder_bound(encoder, LEN), &packed_len, other, LEN));
    CHECK(2 * packed_len < without);
    CHECK(pump(encoder, NULL, other, LEN, restored, (size_t[]){777, 333}, HUFFLANE_CONTINUE) == packed_len);
    CHECK(memcmp(packed, restored, packed_len) == 0);
    FAILS(WINDOW_LIMIT, hufflane_decoder_decompress(decoder, restored, ROOM, &written, packed, packed_len));
    OK(hufflane_decoder_set(decoder, HUFFLANE_OPTION_MAX_WINDOW, 1 << 28));
    OK(hufflane_decoder_decompress(decoder, restored, ROOM, &written, packed, packed_len));
    CHECK(written == LEN && memcmp(restored, other, LEN) == 0);
    hufflane_encoder_free(encoder), hufflane_decoder_free(decoder);
}

static void test_hints(void) {
    hufflane_encoder *encoder;
    size_t lens[2];
    for (uint32_t index = 0, value = 0; index < LEN / 4; index++, value += index * index % 251)
        for (int byte = 0; byte < 4; byte++) other[4 * index + byte] = (char)(value >> (24 - 8 * byte));
    OK(hufflane_encoder_new(&encoder));
    OK(hufflane_encoder_set(encoder, HUFFLANE_OPTION_ELEMENT_WIDTH, 4));
    OK(hufflane_encoder_set(encoder, HUFFLANE_OPTION_RECORD_WIDTH, 4));
    OK(hufflane_encoder_set(encoder, HUFFLANE_OPTION_ROW_LENGTH, 251));
    for (int is_big = 0; is_big < 2; is_big++) {
        OK(hufflane_encoder_set(encoder, HUFFLANE_OPTION_BIG_ENDIAN, is_big));
        OK(hufflane_encoder_compress(encoder, packed, ROOM, &lens[is_big], other, LEN));
        OK(hufflane_decompress(restored, ROOM, &written, packed, lens[is_big]));
        CHECK(memcmp(restored, other, LEN) == 0);
    }
    CHECK(2 * lens[1] < lens[0]);
    hufflane_encoder_free(encoder);
}

static void *send_a_message(void *dictionary) {
    static const char message[] = "2026-01-05 INFO request served from cache in 12 ms, request served from cache";
    char wire[200], back[200];
    size_t wire_len, back_len;
    hufflane_encoder *encoder;
    hufflane_decoder *decoder;
    OK(hufflane_encoder_new(&encoder));
    OK(hufflane_decoder_new(&decoder));
    OK(hufflane_encoder_set_dictionary(encoder, dictionary));
    FAILS(ARGUMENT, hufflane_encoder_set(encoder, HUFFLANE_OPTION_FORMAT_VERSION, 2));
    OK(hufflane_encoder_compress(encoder, wire, sizeof wire, &wire_len, message, sizeof message));
    FAILS(DICTIONARY_NEEDED, hufflane_decoder_decompress(decoder, back, sizeof back, &back_len, wire, wire_len));
    OK(hufflane_decoder_add_dictionary(decoder, dictionary));
    OK(hufflane_decoder_decompress(decoder, back, sizeof back, &back_len, wire, wire_len));
    CHECK(strcmp(back, message) == 0);
    hufflane_encoder_free(encoder);
    return decoder;
}

static void test_a_dictionary_in_threads(const char *golden) {
    hufflane_dictionary *dictionary;
    pthread_t threads[4];
    void *decoders[4];
    FAILS(NOT_HUFFLANE, hufflane_dictionary_new(&dictionary, text, LEN));
    CHECK(!dictionary);
    OK(hufflane_dictionary_new(&dictionary, other, load(golden, "log.dictionary", other)));
    for (int index = 0; index < 4; index++) CHECK(!pthread_create(&threads[index], NULL, send_a_message, dictionary));
    for (int index = 0; index < 4; index++) CHECK(!pthread_join(threads[index], &decoders[index]));
    hufflane_dictionary_free(dictionary);
    packed_len = load(golden, "valid/chain-dictionary-lines.hfl", packed);
    for (int index = 0; index < 4; index++) {
        OK(hufflane_decoder_decompress(decoders[index], restored, ROOM, &written, packed, packed_len));
        hufflane_decoder_free(decoders[index]);
    }
}

static void test_no_memory(void) {
    hufflane_encoder *encoder, *none;
    hufflane_dictionary *dictionary;
    hufflane_buffers buffers = {text, LEN, other, ROOM};
    struct rlimit limit;
    void *hoard = NULL, **piece;
    OK(hufflane_compress(packed, ROOM, &packed_len, text, LEN, HUFFLANE_BEST));
    OK(hufflane_encoder_new(&encoder));
    OK(hufflane_encoder_set(encoder, HUFFLANE_OPTION_LEVEL, HUFFLANE_BEST));
    CHECK(!getrlimit(RLIMIT_AS, &limit));
    limit.rlim_cur = 128 << 20;
    CHECK(!setrlimit(RLIMIT_AS, &limit));
    for (size_t size = 1 << 20; size >= sizeof hoard; size -= size > 2048 ? size / 2 : 8)
        while ((piece = malloc(size))) *piece = hoard, hoard = piece;

    FAILS(MEMORY, hufflane_encoder_new(&none));
    FAILS(MEMORY, hufflane_dictionary_new(&dictionary, text, 9));
    FAILS(MEMORY, hufflane_compress(other, ROOM, &written, text, LEN, HUFFLANE_FAST));
    FAILS(MEMORY, hufflane_decompress(restored, ROOM, &written, packed, packed_len));
    /* The stream goes on from each failure, as the memory comes back. */
    hufflane_status status;
    while ((status = hufflane_encoder_stream(encoder, &buffers, HUFFLANE_END)) == HUFFLANE_ERROR_MEMORY) {
        CHECK((piece = hoard));
        hoard = *piece;
        free(piece);
    }
    OK(status);
    CHECK(ROOM - buffers.output_len == packed_len && memcmp(other, packed, packed_len) == 0);
}

/* For valgrind, which must see no branch on an undefined value on any path through the encoder. */
static void test_short_buffers_of_every_kind(void) {
    enum { COUNT = 5000 };
    static double prices[COUNT], same[COUNT];
    static float grid[COUNT], gaps[COUNT];
    static short walk[COUNT];
    static unsigned noise[COUNT], sparse[COUNT], records[COUNT];
    for (int i = 0; i < COUNT; i++) {
        noise[i] = (unsigned)rand() * 2 + (unsigned)rand();
        prices[i] = (20000 + i + rand() % 50) / 100.0;
        same[i] = 1.0 / (1 + rand() % 20);
        grid[i] = (i < 100 ? (float)rand() : grid[i - 100]) * 1.0001f;
        gaps[i] = i % 700 < 300 ? -9999 : grid[i];
        walk[i] = (short)((i ? walk[i - 1] : 0) + rand() % 9 - 4);
        sparse[i] = rand() % 30 ? 0 : noise[i];
        records[i] = i % 3 == 0 ? (unsigned)i : i % 3 == 1 ? noise[i] : noise[i] % 5;
    }
    const void *kinds[] = {text, prices, same, grid, gaps, walk, noise, sparse, records};
    for (size_t kind = 0; kind < sizeof kinds / sizeof *kinds; kind++)
        for (size_t len = 10; len <= sizeof walk; len = len * 3 + 31)
            for (hufflane_level level = HUFFLANE_FAST; level <= HUFFLANE_MAX; level++) {
                char *out = malloc(hufflane_compress_bound(len)), *back = malloc(len);
                OK(hufflane_compress(out, hufflane_compress_bound(len), &packed_len, kinds[kind], len, level));
                OK(hufflane_decompress(back, len, &written, out, packed_len));
                CHECK(written == len && memcmp(back, kinds[kind], len) == 0);
                free(out), free(back);
            }
}

/* Takes a chunk through the HDF5 filter and back. With no data, it is zeros and then a 1. */
static void test_the_filter(const char *data, size_t len) {
    const struct {
        int version, id;
        unsigned has_encoder, has_decoder;
        const void *name, *can_apply, *set_local;
        size_t (*run)(unsigned flags, size_t count, const unsigned *values, size_t len, size_t *capacity, void **);
    } *filter = hufflane_hdf5_filter();
    void *chunk = calloc(len, 1);
    CHECK(chunk && filter->id == 46924);
    if (data) memcpy(chunk, data, len);
    else ((char *)chunk)[len - 1] = 1;
    size_t capacity = len, stored = filter->run(0, 0, NULL, len, &capacity, &chunk);
    CHECK(stored > 0 && ((char *)chunk)[2] == 3);
    CHECK(stored < len && filter->run(0x100, 0, NULL, stored, &capacity, &chunk) == len);
    CHECK(data ? memcmp(chunk, data, len) == 0 : memchr(chunk, 1, len) == (char *)chunk + len - 1);
    free(chunk);
}

int main(int count, char **words) {
    CHECK(count == 2);
    for (int len = 0, line = 0; len < LEN; line++)
        len += sprintf(text + len, "%d,sensor %d,%d.%d\n", 7 * line, line % 13, line * line % 97, line % 10);
    if (strcmp(words[1], "--starved") == 0) {
        test_no_memory();
        return 0;
    }
    if (strcmp(words[1], "--huge") == 0) {
        test_the_filter(NULL, ((size_t)4 << 30) + 1);
        return 0;
    }
    test_whole_buffers();
    test_short_buffers_of_every_kind();
    test_the_filter(text, LEN);
    test_wrong_arguments();
    test_bad_input(words[1]);
    test_streams();
    test_a_window();
    test_hints();
    test_a_dictionary_in_threads(words[1]);
    return 0;
}
