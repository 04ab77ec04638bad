"""Downloads a small model of the Llama family, and writes it as GGUF. llama.cpp's own converter needs PyTorch.

Usage: convert.py REPOSITORY OUTPUT
"""

import json
import sys
from pathlib import Path

import gguf
import numpy as np
import safetensors
from huggingface_hub import hf_hub_download


def write_shape(writer, config):
    heads = config["num_attention_heads"]
    writer.add_block_count(config["num_hidden_layers"])
    writer.add_context_length(config["max_position_embeddings"])
    writer.add_embedding_length(config["hidden_size"])
    writer.add_feed_forward_length(config["intermediate_size"])
    writer.add_head_count(heads)
    writer.add_head_count_kv(config["num_key_value_heads"])
    writer.add_layer_norm_rms_eps(config["rms_norm_eps"])
    writer.add_rope_dimension_count(config["hidden_size"] // heads)
    writer.add_rope_freq_base(config["rope_theta"])


def write_vocabulary(writer, config, tokenizer, template):
    ids = tokenizer["model"]["vocab"]
    tokens = sorted(ids, key=ids.get)
    special = {token["content"] for token in tokenizer["added_tokens"] if token["special"]}
    merges = [merge if isinstance(merge, str) else " ".join(merge) for merge in tokenizer["model"]["merges"]]
    writer.add_tokenizer_model("gpt2")
    writer.add_tokenizer_pre("smollm")
    writer.add_token_list(tokens)
    writer.add_token_types([gguf.TokenType.CONTROL if token in special else gguf.TokenType.NORMAL for token in tokens])
    writer.add_token_merges(merges)
    writer.add_bos_token_id(config["bos_token_id"])
    writer.add_eos_token_id(config["eos_token_id"])
    writer.add_add_bos_token(False)
    writer.add_chat_template(template)


def as_floats(tensor):
    """NumPy has no bfloat16, which is the upper half of a float32."""
    if tensor["dtype"] != "BF16":
        raise ValueError(f"A tensor is {tensor['dtype']}, and only BF16 can be converted. Choose another model.")
    halves = np.frombuffer(tensor["data"], dtype="<u2")
    return (halves.astype("<u4") << 16).view("<f4").reshape(tensor["shape"])


def with_paired_rows(matrix, head_size):
    """Transformers rotates each row of a head with the one half a head further on, and llama.cpp with the next."""
    within_head = np.arange(head_size).reshape(2, -1).T.ravel()
    starts = np.arange(0, len(matrix), head_size)
    return matrix[np.add.outer(starts, within_head).ravel()]


def write_weights(writer, config, weights):
    names = gguf.get_tensor_name_map(gguf.MODEL_ARCH.LLAMA, config["num_hidden_layers"])
    for name, tensor in sorted(safetensors.deserialize(weights), key=lambda entry: entry[0]):
        values = as_floats(tensor)
        if "q_proj" in name or "k_proj" in name:
            values = with_paired_rows(values, config["hidden_size"] // config["num_attention_heads"])
        stored = values if values.ndim == 1 else values.astype(np.float16)
        writer.add_tensor(names.get_name(name, try_suffixes=[".weight"]), stored)


def convert(repository, output):
    def read(name):
        return Path(hf_hub_download(repository, name)).read_bytes()

    config = json.loads(read("config.json"))
    template = json.loads(read("tokenizer_config.json"))["chat_template"]
    writer = gguf.GGUFWriter(output, "llama")
    write_shape(writer, config)
    write_vocabulary(writer, config, json.loads(read("tokenizer.json")), template)
    write_weights(writer, config, read("model.safetensors"))
    writer.write_header_to_file()
    writer.write_kv_data_to_file()
    writer.write_tensors_to_file()
    writer.close()


if __name__ == "__main__":
    convert(*sys.argv[1:])
