/** The chain's messages. Each is a list of fields, from which both its protobuf and its EIP-712 form are made. @module */

/** A field's protobuf number and name, and then its EIP-712 type and value. */
export type MessageField = readonly [number: number, name: string, ...typed: TypedValue];

type TypedValue =
  | readonly [type: 'string', value: string]
  | readonly [type: 'uint32' | 'uint64', value: number]
  | readonly [type: 'bytes[]', value: readonly Uint8Array[]]
  | readonly [type: 'enum', value: EnumValue]
  | readonly [type: 'struct', value: readonly MessageField[]];

/** An enum is sent by its number, and signed by its name. */
interface EnumValue {
  readonly number: number;
  readonly name: string;
}

export interface Message {
  readonly type: string;
  /** In the order of their numbers. */
  readonly fields: readonly MessageField[];
}

/** Who may read an object: anyone, or only its owner and those whom the owner allows. */
export type Visibility = 'public' | 'private';

export interface NewObject {
  readonly name: string;
  readonly size: number;
  readonly checksums: readonly Uint8Array[];
  readonly visibility: Visibility;
}

export interface NewBucket {
  /** The operator address of the primary provider. */
  readonly provider: string;
  /** The provider's family of virtual groups, which decides the six secondary providers. */
  readonly family: number;
  readonly readQuota: number;
}

const VISIBILITIES = {
  unchanged: { number: 0, name: 'VISIBILITY_TYPE_UNSPECIFIED' },
  public: { number: 1, name: 'VISIBILITY_TYPE_PUBLIC_READ' },
  private: { number: 2, name: 'VISIBILITY_TYPE_PRIVATE' },
};
const ERASURE_CODED = { number: 0, name: 'REDUNDANCY_EC_TYPE' };
/** What the bundle service calls its objects. */
const CONTENT_TYPE = 'bundle';

/** The bucket is private, so that each object's own visibility decides who reads it. */
export function createBucket(owner: string, bucket: string, settings: NewBucket): Message {
  return {
    type: '/greenfield.storage.MsgCreateBucket',
    fields: [
      [1, 'creator', 'string', owner],
      [2, 'bucket_name', 'string', bucket],
      [3, 'visibility', 'enum', VISIBILITIES.private],
      [4, 'payment_address', 'string', owner],
      [5, 'primary_sp_address', 'string', settings.provider],
      [6, 'primary_sp_approval', 'struct', approval(settings.family)],
      [7, 'charged_read_quota', 'uint64', settings.readQuota],
    ],
  };
}

export function setReadQuota(owner: string, bucket: string, readQuota: number): Message {
  return {
    type: '/greenfield.storage.MsgUpdateBucketInfo',
    fields: [
      [1, 'operator', 'string', owner],
      [2, 'bucket_name', 'string', bucket],
      [3, 'charged_read_quota', 'struct', [[1, 'value', 'uint64', readQuota]]],
      [4, 'payment_address', 'string', ''],
      [5, 'visibility', 'enum', VISIBILITIES.unchanged],
    ],
  };
}

export function createObject(owner: string, bucket: string, object: NewObject): Message {
  return {
    type: '/greenfield.storage.MsgCreateObject',
    fields: [
      [1, 'creator', 'string', owner],
      [2, 'bucket_name', 'string', bucket],
      [3, 'object_name', 'string', object.name],
      [4, 'payload_size', 'uint64', object.size],
      [5, 'visibility', 'enum', VISIBILITIES[object.visibility]],
      [6, 'content_type', 'string', CONTENT_TYPE],
      [7, 'primary_sp_approval', 'struct', approval(0)],
      [8, 'expect_checksums', 'bytes[]', object.checksums],
      [9, 'redundancy_type', 'enum', ERASURE_CODED],
    ],
  };
}

export function removeObject(how: 'cancel' | 'delete', owner: string, bucket: string, name: string): Message {
  return {
    type: `/greenfield.storage.${how === 'cancel' ? 'MsgCancelCreateObject' : 'MsgDeleteObject'}`,
    fields: [
      [1, 'operator', 'string', owner],
      [2, 'bucket_name', 'string', bucket],
      [3, 'object_name', 'string', name],
    ],
  };
}

/** The chain no longer asks for a provider's approval, but still reads a new bucket's family from it. */
function approval(family: number): MessageField[] {
  return [
    [1, 'expired_height', 'uint64', 0],
    [2, 'global_virtual_group_family_id', 'uint32', family],
  ];
}
