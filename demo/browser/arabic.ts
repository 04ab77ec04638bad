import type { Labels } from '../../src/elements/common/labels.js';

/** Those that this page can show. Any that are left out stay English. */
export const ARABIC_LABELS: Partial<Labels> = {
  heading: 'المساعد',
  greeting: 'كيف يمكنني مساعدتك؟',
  placeholder: 'اكتب سؤالك',
  message: 'الرسالة',
  transcript: 'المحادثة',
  you: 'أنت',
  assistant: 'المساعد',
  send: 'إرسال',
  stop: 'إيقاف',
  retry: 'إعادة المحاولة',
  withdraw: 'سحب',
  copy: 'نسخ',
  copied: 'تم النسخ',
  latest: 'الانتقال إلى الأحدث',
  older: 'عرض الرسائل السابقة',
  newConversation: 'محادثة جديدة',
  dismiss: 'إغلاق',
  answering: 'جارٍ الرد…',
  queued: 'في الانتظار',
  stopped: 'تم الإيقاف',
  interrupted: 'انقطعت الإجابة',
  failed: 'حدث خطأ',
  reconnecting: 'جارٍ إعادة الاتصال…',
  offline: 'لا يوجد اتصال. ستستمر المحادثة عند عودته.',
  stalled: 'يستغرق هذا وقتًا أطول من المعتاد.',
  alive: 'ما زال يعمل عند {time}',
  code: 'شيفرة',
  table: 'جدول',
  thinking: 'جارٍ التفكير…',
};

export const ARABIC_SUGGESTIONS = ['لماذا لا تضيع الإجابة؟'];
