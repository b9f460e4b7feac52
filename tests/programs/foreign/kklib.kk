// The functions of kklib.h for integers, strings and bits, at their edges.
extern import
  c include-inline "static void say(kk_string_t text) { kk_println(text, kk_context()); }\n#define SAY(number) say(kk_integer_to_string(number, _ctx))\n#define TEXT(text) kk_string_alloc_from_utf8(text, _ctx)"

extern integers(big : int) : io-noexn ()
  c inline r#"
    SAY(kk_integer_from_uint64(UINT64_MAX, _ctx));
    SAY(kk_integer_from_int64(INT64_MIN, _ctx));
    SAY(kk_integer_from_double(-1e20, _ctx));
    SAY(kk_integer_mul(kk_integer_dup(#1, _ctx), kk_integer_neg(kk_integer_dup(#1, _ctx), _ctx), _ctx));
    SAY(kk_integer_max(kk_integer_one, kk_integer_min(kk_integer_dup(#1, _ctx), kk_integer_from_small(5), _ctx), _ctx));
    SAY(kk_integer_div(kk_integer_from_small(-7), kk_integer_from_small(2), _ctx));
    SAY(kk_integer_cmod(kk_integer_from_small(-7), kk_integer_from_small(2), _ctx));
    SAY(kk_integer_pow(kk_integer_from_small(2), kk_integer_from_str("70", _ctx), _ctx));
    printf("%d %d %d\n", kk_integer_clamp32_borrow(#1, _ctx), kk_integer_clamp_byte(kk_integer_min_one, _ctx), kk_integer_gt_borrow(#1, kk_integer_one, _ctx));
    printf("%zu %zu\n", kk_integer_clamp_size_t(kk_integer_from_uint64(UINT64_MAX - 1, _ctx), _ctx), kk_integer_clamp_size_t(kk_integer_dup(#1, _ctx), _ctx));
    printf("%d %g\n", kk_integer_is_odd(kk_integer_dup(#1, _ctx), _ctx), kk_integer_as_double(#1, _ctx));
  "#

extern strings(^text : string) : io-noexn string
  c inline r#"
    say(kk_string_to_upper(kk_string_dup(#1, _ctx), _ctx));
    say(kk_string_join_with(kk_string_splitv(TEXT("a,b,c"), TEXT(","), _ctx), TEXT("+"), _ctx));
    say(kk_string_replace_all(kk_string_repeat(TEXT("ab"), 2, _ctx), TEXT("a"), kk_string_from_char(0x20AC, _ctx), _ctx));
    say(kk_string_from_chars(kk_string_to_chars(kk_string_trim_left(TEXT("  x"), _ctx), _ctx), _ctx));
    printf("%zd %zd ", kk_string_len_borrow(#1, _ctx), kk_string_count_borrow(#1, _ctx));
    printf("%d %zd ", kk_string_cmp(TEXT("ab"), TEXT("abc"), _ctx), kk_string_last_index_of1(TEXT("abab"), TEXT("ab"), _ctx));
    printf("%d %d\n", kk_string_ends_with(TEXT("a"), TEXT("ba"), _ctx), kk_string_contains(TEXT("abc"), TEXT("bc"), _ctx));
    kk_with_string_as_qutf8_borrow(#1, chars, _ctx) { puts(chars); }
    uint8_t* buffer;
    kk_ssize_t count;
    kk_string_t made = kk_unsafe_string_alloc_buf(6, &buffer, _ctx);
    kk_utf8_write(kk_utf8_read(kk_string_buf_borrow(#1, NULL, _ctx), &count) + 0x1F500, buffer, &count);
    buffer[count] = 0xFF;
    kk_string_adjust_length(made, count + 1, _ctx)
  "#

extern bits() : io-noexn ()
  c inline r#"
    printf("%d %d %d %d ", kk_bits_clz32(0), kk_bits_clz32(1), kk_bits_ctz64(8), kk_bits_popcount32(0xF1));
    printf("%x %x %x ", kk_bits_rotl32(0x80000001, 33), kk_bits_rotr32(3, 0), kk_bits_reverse32(3));
    printf("%x %x %d\n", kk_bits_gather32(0xABCD, 0xF0F0), kk_bits_scatter32(0xAC, 0xF0F0), kk_sar32(-8, 1));
  "#

extern files() : io-noexn ()
  c inline r#"
    kk_string_t read;
    int written = kk_os_write_text_file(TEXT("note.txt"), kk_string_repeat(TEXT("ab"), 5000, _ctx), _ctx);
    int found = kk_os_read_text_file(TEXT("note.txt"), &read, _ctx);
    printf("%d %d %zd %d ", written, found, kk_string_len(read, _ctx), kk_os_is_file(TEXT("note.txt"), _ctx));
    printf("%d\n", kk_os_read_text_file(TEXT("absent"), &read, _ctx) == ENOENT);
  "#

fun main()
  integers(10 ^ 20)
  println(strings("éa"))
  bits()
  files()
